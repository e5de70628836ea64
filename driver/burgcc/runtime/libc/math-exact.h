/* Part of math-exact.c: the functions of one TYPE. Most work on its parts, with no float arithmetic. */
#define U UNSIGNED(WORK(MODE))
#define TOP TOP_BIT(WORK(MODE))

TYPE NAME(fabs)(TYPE a) { return NAME(__builtin_fabs)(a); }
TYPE NAME(fmax)(TYPE a, TYPE b) { return a > b || isnan(b) ? a : b; }
TYPE NAME(fmin)(TYPE a, TYPE b) { return a < b || isnan(b) ? a : b; }

TYPE NAME(copysign)(TYPE magnitude, TYPE sign)
{
    return !signbit(magnitude) == !signbit(sign) ? magnitude : -magnitude;
}

TYPE NAME(frexp)(TYPE a, int *exponent)
{
    PARTS(MODE) x;

    UNPACK(MODE)(a, &x);
    *exponent = x.kind == FINITE ? x.exponent + 1 : 0;
    x.exponent = -1;
    return PACK(MODE)(&x);
}

TYPE NAME(ldexp)(TYPE a, int exponent)
{
    enum { BEYOND_RANGE = 4 * LIMIT(MAX_EXP) };
    PARTS(MODE) x;

    UNPACK(MODE)(a, &x);
    if (x.kind != FINITE)
        return a;
    x.exponent += exponent > BEYOND_RANGE ? BEYOND_RANGE : exponent < -BEYOND_RANGE ? -BEYOND_RANGE : exponent;
    return x.exponent >= LIMIT(MAX_EXP) ? RANGE_ERROR(x.negative, HUGE) : PACK(MODE)(&x);
}

TYPE NAME(scalbn)(TYPE a, int exponent)
{
    return NAME(ldexp)(a, exponent);
}

TYPE NAME(__burg_whole)(TYPE a, small direction)
{
    PARTS(MODE) x;

    UNPACK(MODE)(a, &x);
    if (x.kind != FINITE || x.exponent >= LIMIT(MANT_DIG))
        return a;

    /* The top bit of the fraction is worth a half. */
    U unit = TOP, whole = 0, fraction = x.exponent < -1 ? 1 : x.significand;

    if (x.exponent < 0) {
        x.exponent = 0;
    } else {
        unit >>= x.exponent;
        whole = fraction & -unit;
        fraction <<= x.exponent + 1;
    }

    _Bool grows = fraction != 0 && direction == (x.negative ? DOWN : UP);

    if (HAS_TOP_BIT(fraction) && (direction == TO_NEAREST || (direction == TO_EVEN && (fraction != TOP || whole & unit))))
        grows = 1;
    x.significand = grows ? whole + unit : whole;
    if (x.significand == 0) {
        x.significand = TOP;
        x.exponent++;
        x.kind = grows ? FINITE : ZERO;
    }
    return PACK(MODE)(&x);
}

TYPE NAME(trunc)(TYPE a) { return NAME(__burg_whole)(a, TO_ZERO); }
TYPE NAME(floor)(TYPE a) { return NAME(__burg_whole)(a, DOWN); }
TYPE NAME(ceil)(TYPE a) { return NAME(__burg_whole)(a, UP); }
TYPE NAME(round)(TYPE a) { return NAME(__burg_whole)(a, TO_NEAREST); }
TYPE NAME(rint)(TYPE a) { return NAME(__burg_whole)(a, TO_EVEN); }
TYPE NAME(nearbyint)(TYPE a) { return NAME(__burg_whole)(a, TO_EVEN); }
long NAME(lrint)(TYPE a) { return NAME(__burg_whole)(a, TO_EVEN); }
long long NAME(llrint)(TYPE a) { return NAME(__burg_whole)(a, TO_EVEN); }
long NAME(lround)(TYPE a) { return NAME(__burg_whole)(a, TO_NEAREST); }
long long NAME(llround)(TYPE a) { return NAME(__burg_whole)(a, TO_NEAREST); }

TYPE NAME(modf)(TYPE a, TYPE *whole)
{
    *whole = NAME(__burg_whole)(a, TO_ZERO);
    return NAME(copysign)(*whole == a ? 0 : a - *whole, a);
}

TYPE NAME(fmod)(TYPE a, TYPE b)
{
    PARTS(MODE) x, y;

    UNPACK(MODE)(a, &x);
    UNPACK(MODE)(b, &y);
    if (x.kind == NOT_A_NUMBER || y.kind == NOT_A_NUMBER)
        return x.kind == NOT_A_NUMBER ? a : b;
    if (x.kind == INFINITE || y.kind == ZERO)
        return DOMAIN_ERROR;
    if (x.kind == ZERO || y.kind == INFINITE)
        return a;

    U rest = x.significand >> 1, divisor = y.significand >> 1;

    for (; x.exponent >= y.exponent; x.exponent--)
        rest = (rest >= divisor ? rest - divisor : rest) << 1;
    if (rest == 0)
        x.kind = ZERO;
    else
        for (x.exponent++; !HAS_TOP_BIT(rest); x.exponent--)
            rest <<= 1;
    x.significand = rest;
    return PACK(MODE)(&x);
}

REAL(MODE) ROUTINE(sqrt, MODE, 2)(REAL(MODE));

TYPE NAME(sqrt)(TYPE a)
{
    return a < 0 ? DOMAIN_ERROR : ROUTINE(sqrt, MODE, 2)(a);
}

#undef U
#undef TOP
#undef TYPE
#undef MODE
#undef NAME
#undef LIMIT
#undef HUGE
