/* The forms of each function for float, and for a long double that is no wider than a double. */
#include <float.h>

#include "math-errors.h"

/* Half a unit in the last place of FLT_MAX. */
#define MARGIN (FLT_MAX / 4 / (1 - FLT_EPSILON / 2) * FLT_EPSILON)

/* A plain conversion would set no errno, and traps where there is no infinity. */
static float narrow(double x)
{
    if (!isfinite(x) || __builtin_fabs(x) - FLT_MAX < MARGIN)
        return x;
    errno = ERANGE;
    return x < 0 ? -HUGE_VALF : HUGE_VALF;
}

#define RESULT(type, value) (sizeof(type) < sizeof(double) ? narrow(value) : (value))

#if LDBL_MANT_DIG == DBL_MANT_DIG
#define LONG_FORM(form, name) form(name, name##l, long double)
#else
#define LONG_FORM(form, name)
#endif
#define EACH_TYPE(form, name) form(name, name##f, float) LONG_FORM(form, name)

/* A function whose form for float may be defined apart. */
#if FLOAT_IS_APART
#define COMMON LONG_FORM
#else
#define COMMON EACH_TYPE
#endif

#define UNARY(base, name, type) type name(type x) { return RESULT(type, base(x)); }
#define BINARY(base, name, type) type name(type x, type y) { return RESULT(type, base(x, y)); }
#define SCALING(base, name, type) type name(type x, int exponent) { return RESULT(type, base(x, exponent)); }
#define EXPONENT(base, name, type) type name(type x, int *exponent) { return base(x, exponent); }
#define TO_LONG(base, name, type) long name(type x) { return base(x); }
#define TO_LONG_LONG(base, name, type) long long name(type x) { return base(x); }
#define FRACTION(base, name, type)             \
    type name(type x, type *whole)             \
    {                                          \
        double wide, rest = base(x, &wide);    \
                                               \
        *whole = wide;                         \
        return rest;                           \
    }

COMMON(UNARY, acos)
EACH_TYPE(UNARY, acosh)
COMMON(UNARY, asin)
EACH_TYPE(UNARY, asinh)
COMMON(UNARY, atan)
EACH_TYPE(UNARY, atanh)
EACH_TYPE(UNARY, cbrt)
COMMON(UNARY, ceil)
COMMON(UNARY, cos)
EACH_TYPE(UNARY, cosh)
COMMON(UNARY, exp)
COMMON(UNARY, exp2)
EACH_TYPE(UNARY, expm1)
COMMON(UNARY, fabs)
COMMON(UNARY, floor)
COMMON(UNARY, log)
COMMON(UNARY, log10)
EACH_TYPE(UNARY, log1p)
COMMON(UNARY, log2)
COMMON(UNARY, nearbyint)
COMMON(UNARY, rint)
COMMON(UNARY, round)
COMMON(UNARY, sin)
EACH_TYPE(UNARY, sinh)
COMMON(UNARY, sqrt)
COMMON(UNARY, tan)
EACH_TYPE(UNARY, tanh)
COMMON(UNARY, trunc)
COMMON(BINARY, atan2)
COMMON(BINARY, copysign)
EACH_TYPE(BINARY, fdim)
COMMON(BINARY, fmax)
COMMON(BINARY, fmin)
COMMON(BINARY, fmod)
EACH_TYPE(BINARY, hypot)
COMMON(BINARY, pow)
COMMON(SCALING, ldexp)
COMMON(SCALING, scalbn)
COMMON(EXPONENT, frexp)
COMMON(TO_LONG, lrint)
COMMON(TO_LONG, lround)
COMMON(TO_LONG_LONG, llrint)
COMMON(TO_LONG_LONG, llround)
COMMON(FRACTION, modf)
