/* Part of float-mode.h: correctly rounded arithmetic on IEEE's encodings, for machines of 8 and 16
 * bits. All stays in a few variables, each shift is by a constant, and tests look at one end of a number.
 *
 * A finite number is a significand and an exponent, biased as in the encoding, that gives the worth
 * of the significand's top bit. That bit need not be set, and the lowest one is sticky. */
#define EXPONENT_MAX ((1 << EXPONENT_BITS) - 1)
#define BIAS (EXPONENT_MAX >> 1)
#define SPARE (N - P)
#define INFINITY_BITS ((U)EXPONENT_MAX << (P - 1))
#define NAN_BITS (QUIET_IS_SET ? ~(U)0 >> 1 : (~(U)0 >> 1) ^ (U)1 << (P - 2))

#if EXPONENT_BITS <= 8
#define EXPONENT small
#else
#define EXPONENT unsigned
#endif

ALWAYS_INLINE U LOCAL(bits)(F a) { return (union LOCAL(encoding)){ .value = a }.bits; }
ALWAYS_INLINE F LOCAL(value)(U bits) { return (union LOCAL(encoding)){ .bits = bits }.value; }

/* The top octet, of which only the sign counts. */
ALWAYS_INLINE small LOCAL(sign)(U bits) { return bits >> (N - 8); }

ALWAYS_INLINE F LOCAL(signed)(U magnitude, small sign)
{
    return LOCAL(value)(magnitude | (U)(sign & 0x80) << (N - 8));
}

ALWAYS_INLINE EXPONENT LOCAL(exponent)(U bits)
{
    return (unsigned_hi)((unsigned_hi)(bits >> (N - 16)) << 1) >> (16 - EXPONENT_BITS);
}

/* A subnormal number has no leading one, and the exponent of the least normal one. */
ALWAYS_INLINE U LOCAL(significand)(U bits, EXPONENT *exponent)
{
    if (*exponent != 0)
        return bits << SPARE | TOP;
    *exponent = 1;
    return bits << SPARE;
}

ALWAYS_INLINE U LOCAL(halve)(U significand)
{
    return significand & 1 ? significand >> 1 | 1 : significand >> 1;
}

F ROUTINE(burg_round_, MODE, )(U significand, int exponent, small sign)
{
    if (significand == 0)
        return LOCAL(signed)(0, sign);
    for (; significand >> (N - 8) == 0; exponent -= 8)
        significand <<= 8;
    for (; !HAS_TOP_BIT(significand); exponent--)
        significand <<= 1;
    if (exponent >= EXPONENT_MAX)
        return LOCAL(signed)(INFINITY_BITS, sign);
    /* The leading one, if it stays, adds one to the exponent. So does a carry from rounding. */
    for (exponent--; exponent < 0; exponent++)
        significand = LOCAL(halve)(significand);

    EXPONENT lost = significand & ((1 << SPARE) - 1);
    U magnitude = (significand >> SPARE) + ((U)(unsigned_hi)((unsigned)exponent << (15 - EXPONENT_BITS)) << (N - 16));

    if ((lost | (magnitude & 1)) > 1 << (SPARE - 1))
        magnitude++;
    return LOCAL(signed)(magnitude, sign);
}

void UNPACK(MODE)(F a, PARTS(MODE) *x)
{
    U bits = LOCAL(bits)(a);
    EXPONENT biased = LOCAL(exponent)(bits);
    small kind = FINITE;

    x->negative = LOCAL(sign)(bits) >> 7;
    bits = LOCAL(significand)(bits, &biased);

    int exponent = (int)biased - BIAS;

    if (biased == EXPONENT_MAX)
        kind = bits == TOP ? INFINITE : NOT_A_NUMBER;
    if (bits == 0)
        kind = ZERO;
    else
        for (; !HAS_TOP_BIT(bits); exponent--)
            bits <<= 1;
    x->significand = bits;
    x->exponent = exponent;
    x->kind = kind;
}

F PACK(MODE)(const PARTS(MODE) *x)
{
    small sign = -x->negative;

    if (x->kind == FINITE)
        return ROUTINE(burg_round_, MODE, )(x->significand, x->exponent + BIAS, sign);
    return LOCAL(signed)(x->kind == ZERO ? 0 : x->kind == INFINITE ? INFINITY_BITS : NAN_BITS, sign);
}

F ROUTINE(add, MODE, 3)(F a, F b)
{
    U x = LOCAL(bits)(a), y = LOCAL(bits)(b);

    if ((x & ~TOP) < (y & ~TOP)) {
        x = y;
        y = LOCAL(bits)(a);
    }

    EXPONENT exponent = LOCAL(exponent)(x), distance = LOCAL(exponent)(y);
    small sign = LOCAL(sign)(x), opposite = (sign ^ LOCAL(sign)(y)) & 0x80;

    if (exponent == EXPONENT_MAX)
        return LOCAL(value)((U)(x << (SPARE + 1)) != 0 || (opposite && distance == EXPONENT_MAX) ? NAN_BITS : x);
    x = LOCAL(significand)(x, &exponent);
    y = LOCAL(significand)(y, &distance);
    for (distance = exponent - distance; distance >= 8 && y > 1; distance -= 8)
        y = y & 0xff ? y >> 8 | 1 : y >> 8;
    for (distance &= 7; distance != 0; distance--)
        y = LOCAL(halve)(y);
    if (opposite) {
        x -= y;
        if (x == 0)
            sign = 0;
    } else if ((x += y) < y) {
        x = LOCAL(halve)(x) | TOP;
        exponent++;
    }
    return ROUTINE(burg_round_, MODE, )(x, exponent, sign);
}

F ROUTINE(sub, MODE, 3)(F a, F b)
{
    return ROUTINE(add, MODE, 3)(a, LOCAL(value)(LOCAL(bits)(b) ^ TOP));
}

F ROUTINE(mul, MODE, 3)(F a, F b)
{
    U x = LOCAL(bits)(a) & ~TOP, y = LOCAL(bits)(b) & ~TOP;
    small sign = LOCAL(sign)(LOCAL(bits)(a)) ^ LOCAL(sign)(LOCAL(bits)(b));

    if (x < y) {
        x = y;
        y = LOCAL(bits)(a) & ~TOP;
    }

    EXPONENT large = LOCAL(exponent)(x), little = LOCAL(exponent)(y);

    if (large == EXPONENT_MAX)
        return LOCAL(signed)(x != INFINITY_BITS || y == 0 ? NAN_BITS : x, sign);
    if (y == 0)
        return LOCAL(signed)(0, sign);
    /* If the larger is subnormal too, the product is zero however many bits it loses. */
    x = LOCAL(significand)(x, &large) >> 8;
    y = LOCAL(significand)(y, &little);

    int exponent = large + little - (BIAS - 1);
    U product = 0;
    small lost = 0;

    for (; !HAS_TOP_BIT(y); exponent--)
        y <<= 1;
    /* An octet of y at a time, from the lowest that can be other than zero. */
    for (y >>= 8; y != 0; y >>= 8) {
        small factor = y & 0xff;

        lost |= product & 0xff;
        product >>= 8;
#if MULTIPLIES
        product += x * factor;
#else
        for (U term = x; factor != 0; factor >>= 1, term <<= 1)
            if (factor & 1)
                product += term;
#endif
    }
    return ROUTINE(burg_round_, MODE, )(lost ? product | 1 : product, exponent, sign);
}

F ROUTINE(div, MODE, 3)(F a, F b)
{
    U x = LOCAL(bits)(a) & ~TOP, y = LOCAL(bits)(b) & ~TOP;
    small sign = LOCAL(sign)(LOCAL(bits)(a)) ^ LOCAL(sign)(LOCAL(bits)(b));
    EXPONENT above = LOCAL(exponent)(x), below = LOCAL(exponent)(y);

    if (above == EXPONENT_MAX || below == EXPONENT_MAX || x == 0 || y == 0) {
        _Bool is_nan = x == y || x > INFINITY_BITS || y > INFINITY_BITS;

        return LOCAL(signed)(is_nan ? NAN_BITS : x > y ? INFINITY_BITS : 0, sign);
    }
    x = LOCAL(significand)(x, &above) >> 8;
    y = LOCAL(significand)(y, &below) >> 8;

    int exponent = (int)above - (int)below + (BIAS + N - 1);
    U quotient = 0;

    for (; !HAS_BIT(y, N - 9); exponent++)
        y <<= 1;
    /* One more bit than is kept, and a last place for the sticky bit. */
    do {
        if (x >= y) {
            x -= y;
            quotient |= 1;
        }
        x <<= 1;
        quotient <<= 1;
        exponent--;
    } while (!HAS_BIT(quotient, P + 1));
    return ROUTINE(burg_round_, MODE, )(x != 0 ? quotient | 1 : quotient, exponent, sign);
}

/* Gives -1, 0 or 1 as a is below, at or above b, and `unordered` if either is a NaN. */
int ROUTINE(burg_compare_, MODE, )(F a, F b, signed char unordered)
{
    U x = LOCAL(bits)(a) & ~TOP, y = LOCAL(bits)(b) & ~TOP;
    small sign = LOCAL(sign)(LOCAL(bits)(a));

    if (x > INFINITY_BITS || y > INFINITY_BITS)
        return unordered;
    if ((sign ^ LOCAL(sign)(LOCAL(bits)(b))) & 0x80 ? (x | y) == 0 : x == y)
        return 0;
    if (x < y)
        sign = ~LOCAL(sign)(LOCAL(bits)(b));
    return sign & 0x80 ? -1 : 1;
}

ALWAYS_INLINE int LOCAL(order)(F a, F b, int unordered, _Bool quiet)
{
    return ROUTINE(burg_compare_, MODE, )(a, b, unordered);
}

F ROUTINE(floatun, si, MODE)(unsigned_si a)
{
    return ROUTINE(burg_round_, MODE, )(a, BIAS + N - 1, 0);
}

F ROUTINE(float, si, MODE)(signed_si a)
{
    return ROUTINE(burg_round_, MODE, )(a < 0 ? -(unsigned_si)a : (unsigned_si)a, BIAS + N - 1, (unsigned_si)a >> 24);
}

/* Out of range the result is unspecified, so this serves for both kinds of integer. */
signed_si ROUTINE(fix, MODE, si)(F a)
{
    U x = LOCAL(bits)(a);
    EXPONENT distance = BIAS + 31 - LOCAL(exponent)(x);
    unsigned_si magnitude = (x << SPARE | TOP) >> (N - 32);

    if (distance > 31)
        return 0;
    for (; distance >= 8; distance -= 8)
        magnitude >>= 8;
    for (; distance != 0; distance--)
        magnitude >>= 1;
    return HAS_TOP_BIT(x) ? -magnitude : magnitude;
}

unsigned_si ROUTINE(fixuns, MODE, si)(F a)
{
    return ROUTINE(fix, MODE, si)(a);
}

#undef EXPONENT_MAX
#undef BIAS
#undef SPARE
#undef INFINITY_BITS
#undef NAN_BITS
#undef EXPONENT
