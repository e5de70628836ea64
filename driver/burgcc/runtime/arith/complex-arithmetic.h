/* Part of float-mode.h: the product and quotient of a + bi and c + di. Where the plain formula
 * gives two NaNs from an infinite operand, the result is the one that C's Annex G asks for. */

#if P == 113 && __LDBL_MANT_DIG__ != 113
typedef _Complex float LOCAL(complex) __attribute__((mode(TC)));
#else
typedef __typeof__((F)0 * (_Complex float)0) LOCAL(complex);
#endif

static inline LOCAL(complex) LOCAL(join)(F real, F imaginary)
{
    union {
        F parts[2];
        LOCAL(complex) value;
    } z = { { real, imaginary } };

    return z.value;
}

static inline F LOCAL(absolute)(F a)
{
    return __builtin_signbit(a) ? -a : a;
}

#if __DBL_HAS_INFINITY__
#define IS_NAN(a) ((a) != (a))
#define IS_INFINITE(a) (LOCAL(absolute)(a) == HUGE)
#define IS_FINITE(a) (!IS_NAN(a) && !IS_INFINITE(a))
#define HUGE ((F)__builtin_inff())

static inline F LOCAL(unit_or_zero)(F a)
{
    if (IS_INFINITE(a))
        return a < 0 ? -1 : 1;
    return IS_NAN(a) ? 0 : a * 0;
}

/* If either part is infinite, leaves only the direction: parts of magnitude one or zero. */
static _Bool LOCAL(to_direction)(F *real, F *imaginary)
{
    if (!IS_INFINITE(*real) && !IS_INFINITE(*imaginary))
        return 0;
    *real = LOCAL(unit_or_zero)(*real);
    *imaginary = LOCAL(unit_or_zero)(*imaginary);
    return 1;
}

static inline F LOCAL(zero_if_nan)(F a)
{
    return IS_NAN(a) ? 0 : a;
}
#endif

LOCAL(complex) ROUTINE(mul, COMPLEX_MODE, 3)(F a, F b, F c, F d)
{
    F ac = a * c, bd = b * d, ad = a * d, bc = b * c;
    F real = ac - bd, imaginary = ad + bc;

#if __DBL_HAS_INFINITY__
    if (IS_NAN(real) && IS_NAN(imaginary)) {
        _Bool infinite = IS_INFINITE(ac) || IS_INFINITE(bd) || IS_INFINITE(ad) || IS_INFINITE(bc);

        infinite |= LOCAL(to_direction)(&a, &b);
        infinite |= LOCAL(to_direction)(&c, &d);
        if (infinite) {
            a = LOCAL(zero_if_nan)(a);
            b = LOCAL(zero_if_nan)(b);
            c = LOCAL(zero_if_nan)(c);
            d = LOCAL(zero_if_nan)(d);
            real = HUGE * (a * c - b * d);
            imaginary = HUGE * (a * d + b * c);
        }
    }
#endif
    return LOCAL(join)(real, imaginary);
}

#define LARGE ((F)(P == 24 ? __FLT_MAX__ / 2 : P < 64 ? __DBL_MAX__ / 2 : __LDBL_MAX__ / 2))

/* Smith's method, which never squares the divisor's parts and so seldom overflows. */
LOCAL(complex) ROUTINE(div, COMPLEX_MODE, 3)(F a, F b, F c, F d)
{
    F real, imaginary;

#if P == 24 && HAS_DF && __DBL_HAS_INFINITY__
    /* No step of the plain formula can overflow in the wider format. */
    REAL(df) x = c, y = d, norm = x * x + y * y;

    real = (a * x + b * y) / norm;
    imaginary = (b * x - a * y) / norm;
#else
    /* The scale below may be twice the larger part. */
    if (LOCAL(absolute)(c) >= LARGE || LOCAL(absolute)(d) >= LARGE)
        a /= 2, b /= 2, c /= 2, d /= 2;
    if (LOCAL(absolute)(c) < LOCAL(absolute)(d)) {
        F ratio = c / d, scale = c * ratio + d;

        real = (a * ratio + b) / scale;
        imaginary = (b * ratio - a) / scale;
    } else {
        F ratio = d / c, scale = d * ratio + c;

        real = (b * ratio + a) / scale;
        imaginary = (b - a * ratio) / scale;
    }
#endif
#if __DBL_HAS_INFINITY__
    if (IS_NAN(real) && IS_NAN(imaginary)) {
        if (c == 0 && d == 0)
            return LOCAL(join)(a / c, b / c);
        if (IS_FINITE(c) && IS_FINITE(d) && LOCAL(to_direction)(&a, &b))
            return LOCAL(join)(HUGE * (a * c + b * d), HUGE * (b * c - a * d));
        if (IS_FINITE(a) && IS_FINITE(b) && LOCAL(to_direction)(&c, &d))
            return LOCAL(join)(0 * (a * c + b * d), 0 * (b * c - a * d));
    }
#endif
    return LOCAL(join)(real, imaginary);
}

#undef IS_NAN
#undef IS_INFINITE
#undef IS_FINITE
#undef HUGE
#undef LARGE
