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
#define EACH_TYPE(form, name) form(name, name##f, float) form(name, name##l, long double)
#else
#define EACH_TYPE(form, name) form(name, name##f, float)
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

EACH_TYPE(UNARY, acos)
EACH_TYPE(UNARY, acosh)
EACH_TYPE(UNARY, asin)
EACH_TYPE(UNARY, asinh)
EACH_TYPE(UNARY, atan)
EACH_TYPE(UNARY, atanh)
EACH_TYPE(UNARY, cbrt)
EACH_TYPE(UNARY, ceil)
EACH_TYPE(UNARY, cos)
EACH_TYPE(UNARY, cosh)
EACH_TYPE(UNARY, exp)
EACH_TYPE(UNARY, exp2)
EACH_TYPE(UNARY, expm1)
EACH_TYPE(UNARY, fabs)
EACH_TYPE(UNARY, floor)
EACH_TYPE(UNARY, log)
EACH_TYPE(UNARY, log10)
EACH_TYPE(UNARY, log1p)
EACH_TYPE(UNARY, log2)
EACH_TYPE(UNARY, nearbyint)
EACH_TYPE(UNARY, rint)
EACH_TYPE(UNARY, round)
EACH_TYPE(UNARY, sin)
EACH_TYPE(UNARY, sinh)
EACH_TYPE(UNARY, sqrt)
EACH_TYPE(UNARY, tan)
EACH_TYPE(UNARY, tanh)
EACH_TYPE(UNARY, trunc)
EACH_TYPE(BINARY, atan2)
EACH_TYPE(BINARY, copysign)
EACH_TYPE(BINARY, fdim)
EACH_TYPE(BINARY, fmax)
EACH_TYPE(BINARY, fmin)
EACH_TYPE(BINARY, fmod)
EACH_TYPE(BINARY, hypot)
EACH_TYPE(BINARY, pow)
EACH_TYPE(SCALING, ldexp)
EACH_TYPE(SCALING, scalbn)
EACH_TYPE(EXPONENT, frexp)
EACH_TYPE(TO_LONG, lrint)
EACH_TYPE(TO_LONG, lround)
EACH_TYPE(TO_LONG_LONG, llrint)
EACH_TYPE(TO_LONG_LONG, llround)
EACH_TYPE(FRACTION, modf)
