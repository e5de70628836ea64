/* Part of float-mode.h: correctly rounded arithmetic, and comparisons, from integer operations. */

/* Negative, zero or positive as the magnitude of x is below, at or above that of y. */
static inline int LOCAL(compare_magnitudes)(const PARTS(MODE) *x, const PARTS(MODE) *y)
{
    if (x->kind != FINITE || y->kind != FINITE)
        return (int)x->kind - (int)y->kind;
    if (x->exponent != y->exponent)
        return x->exponent - y->exponent;
    return (x->significand > y->significand) - (x->significand < y->significand);
}

F ROUTINE(burg_add_, MODE, )(F a, F b, _Bool subtract)
{
    PARTS(MODE) first, second, *large = &first, *small = &second;

    UNPACK(MODE)(a, &first);
    UNPACK(MODE)(b, &second);
    second.negative ^= subtract;
    if (LOCAL(compare_magnitudes)(&first, &second) < 0) {
        large = &second;
        small = &first;
    }
    _Bool opposite = first.negative != second.negative;

    if (large->kind == INFINITE && small->kind == INFINITE && opposite)
        return LOCAL(invalid)();
    if (large->kind == ZERO && opposite)
        large->negative = cancels_to_negative();
    if (large->kind != FINITE || small->kind == ZERO)
        return PACK(MODE)(large);

    /* Both move down a bit, to leave room for the carry. */
    int distance = large->exponent - small->exponent + 1;
    U aligned = distance < N ? SHIFT_STICKY(small->significand, distance) : 1;
    U sum = (large->significand >> 1) + (opposite ? -aligned : aligned);

    if (sum == 0) {
        large->kind = ZERO;
        large->negative = cancels_to_negative();
    } else {
        int shift = LEADING_ZEROS(WORK(MODE), sum);

        large->significand = sum << shift;
        large->exponent += 1 - shift;
    }
    return PACK(MODE)(large);
}

F ROUTINE(add, MODE, 3)(F a, F b)
{
    return ROUTINE(burg_add_, MODE, )(a, b, 0);
}

F ROUTINE(sub, MODE, 3)(F a, F b)
{
    return ROUTINE(burg_add_, MODE, )(a, b, 1);
}

/* The high half of a product, with a sticky bit for the low half. */
static inline U LOCAL(multiply_high)(U a, U b)
{
    typedef UNSIGNED(HALF) half;
    U a0 = (half)a, a1 = a >> N / 2;
    U b0 = (half)b, b1 = b >> N / 2;
    U low = a0 * b0;
    U middle = a1 * b0 + (low >> N / 2);
    U other_middle = a0 * b1 + (half)middle;

    return (a1 * b1 + (middle >> N / 2) + (other_middle >> N / 2)) | ((half)(other_middle | low) != 0);
}

/* Sets the significand from one whose top or second bit is the leading one. */
static inline void LOCAL(normalize)(PARTS(MODE) *x, U significand)
{
    if (significand < TOP) {
        significand <<= 1;
        x->exponent--;
    }
    x->significand = significand;
}

/* Unpacks the operands of a product or quotient. Gives the first that is a NaN; if neither is,
 * gives null and leaves the result's sign in x. */
static inline PARTS(MODE) *LOCAL(unpack_factors)(F a, F b, PARTS(MODE) *x, PARTS(MODE) *y)
{
    UNPACK(MODE)(a, x);
    UNPACK(MODE)(b, y);
    if (x->kind == NOT_A_NUMBER)
        return x;
    if (y->kind == NOT_A_NUMBER)
        return y;
    x->negative ^= y->negative;
    return 0;
}

F ROUTINE(mul, MODE, 3)(F a, F b)
{
    PARTS(MODE) x, y, *nan = LOCAL(unpack_factors)(a, b, &x, &y);

    if (nan)
        return PACK(MODE)(nan);
    if (x.kind == FINITE && y.kind == FINITE) {
        x.exponent += y.exponent + 1;
        LOCAL(normalize)(&x, LOCAL(multiply_high)(x.significand, y.significand));
    } else if (x.kind == FINITE) {
        x.kind = y.kind;
    } else if (y.kind != FINITE && y.kind != x.kind) {
        return LOCAL(invalid)();
    }
    return PACK(MODE)(&x);
}

/* The quotient of two significands, with the top bit worth one, to two more bits than are kept
 * and a sticky bit. */
static inline U LOCAL(divide)(U rest, U divisor)
{
    U quotient = 0;

    rest >>= 1;
    divisor >>= 1;
    for (int bits = 0; bits < P + 2; bits++, rest <<= 1) {
        quotient <<= 1;
        if (rest >= divisor) {
            rest -= divisor;
            quotient |= 1;
        }
    }
    return quotient << (N - P - 2) | (rest != 0);
}

F ROUTINE(div, MODE, 3)(F a, F b)
{
    PARTS(MODE) x, y, *nan = LOCAL(unpack_factors)(a, b, &x, &y);

    if (nan)
        return PACK(MODE)(nan);
    if (x.kind == FINITE && y.kind == FINITE) {
        x.exponent -= y.exponent;
        LOCAL(normalize)(&x, LOCAL(divide)(x.significand, y.significand));
    } else if (x.kind == y.kind) {
        return LOCAL(invalid)();
    } else {
        if (x.kind == FINITE && y.kind == ZERO)
            RAISE_DIVISION_BY_ZERO();
        x.kind = x.kind > y.kind ? INFINITE : ZERO;
    }
    return PACK(MODE)(&x);
}

/* Gives -1, 0 or 1 as a is below, at or above b, and `unordered` if either is a NaN, which is
 * invalid unless the comparison is quiet. */
int ROUTINE(burg_compare_, MODE, )(F a, F b, int unordered, _Bool quiet)
{
    PARTS(MODE) x, y;

    UNPACK(MODE)(a, &x);
    UNPACK(MODE)(b, &y);
    if (x.kind == NOT_A_NUMBER || y.kind == NOT_A_NUMBER) {
        if (!quiet)
            RAISE_INVALID();
        return unordered;
    }
    if (x.kind == ZERO && y.kind == ZERO)
        return 0;

    int order = x.negative == y.negative ? LOCAL(compare_magnitudes)(&x, &y) : 1;

    return order == 0 ? 0 : (order < 0) != x.negative ? -1 : 1;
}

ALWAYS_INLINE int LOCAL(order)(F a, F b, int unordered, _Bool quiet)
{
    return ROUTINE(burg_compare_, MODE, )(a, b, unordered, quiet);
}
