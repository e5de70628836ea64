/* The functions whose results are exact or correctly rounded. They work on a float's parts. */
#include "math-errors.h"
#include "real.h"

typedef PARTS(DOUBLE) parts;
typedef UNSIGNED(WORK(DOUBLE)) significand;
#define N BITS(WORK(DOUBLE))
#define TOP TOP_BIT(WORK(DOUBLE))
#define unpack UNPACK(DOUBLE)
#define pack PACK(DOUBLE)

double copysign(double magnitude, double sign)
{
    parts x, y;

    unpack(magnitude, &x);
    unpack(sign, &y);
    x.negative = y.negative;
    return pack(&x);
}

double fabs(double a) { return __builtin_fabs(a); }
double fmax(double a, double b) { return a > b || isnan(b) ? a : b; }
double fmin(double a, double b) { return a < b || isnan(b) ? a : b; }

double fdim(double a, double b)
{
    if (isfinite(a) && isfinite(b) && a > 1 && b < -1 && a / 2 - b / 2 > DBL_MAX / 2)
        return overflow(0);
    return a <= b ? 0 : a - b;
}

double frexp(double a, int *exponent)
{
    parts x;

    unpack(a, &x);
    *exponent = x.kind == FINITE ? x.exponent + 1 : 0;
    x.exponent = -1;
    return pack(&x);
}

double ldexp(double a, int exponent)
{
    enum { BEYOND_RANGE = 4 * DBL_MAX_EXP };
    parts x;

    unpack(a, &x);
    if (x.kind != FINITE)
        return a;
    x.exponent += exponent > BEYOND_RANGE ? BEYOND_RANGE : exponent < -BEYOND_RANGE ? -BEYOND_RANGE : exponent;
    return x.exponent >= DBL_MAX_EXP ? overflow(x.negative) : pack(&x);
}

double scalbn(double a, int exponent)
{
    return ldexp(a, exponent);
}

double trunc(double a)
{
    parts x;

    unpack(a, &x);
    if (x.kind != FINITE || x.exponent >= DBL_MANT_DIG)
        return a;
    if (x.exponent < 0)
        x.kind = ZERO;
    else
        x.significand &= ~((TOP >> x.exponent) - 1);
    return pack(&x);
}

double modf(double a, double *whole)
{
    *whole = trunc(a);
    return copysign(*whole == a ? 0 : a - *whole, a);
}

double floor(double a)
{
    double whole = trunc(a);

    return whole > a ? whole - 1 : whole;
}

double ceil(double a)
{
    return -floor(-a);
}

double round(double a)
{
    double whole;

    return fabs(modf(a, &whole)) >= 0.5 ? whole + copysign(1, a) : whole;
}

double rint(double a)
{
    double whole;

    return fabs(modf(a, &whole)) == 0.5 ? 2 * round(a / 2) : round(a);
}

double nearbyint(double a) { return rint(a); }
long lrint(double a) { return rint(a); }
long long llrint(double a) { return rint(a); }
long lround(double a) { return round(a); }
long long llround(double a) { return round(a); }

double fmod(double a, double b)
{
    parts x, y;

    unpack(a, &x);
    unpack(b, &y);
    if (x.kind == NOT_A_NUMBER || y.kind == NOT_A_NUMBER)
        return a + b;
    if (x.kind == INFINITE || y.kind == ZERO)
        return domain_error();
    if (fabs(a) < fabs(b))
        return a;

    significand rest = x.significand >> 1, divisor = y.significand >> 1;

    for (; x.exponent >= y.exponent; x.exponent--)
        rest = (rest >= divisor ? rest - divisor : rest) << 1;
    if (rest == 0)
        return copysign(0, a);

    int shift = LEADING_ZEROS(WORK(DOUBLE), rest);

    x.significand = rest << shift;
    x.exponent = y.exponent - shift;
    return pack(&x);
}

REAL(DOUBLE) ROUTINE(sqrt, DOUBLE, 2)(REAL(DOUBLE));

double sqrt(double a)
{
    return a < 0 ? domain_error() : ROUTINE(sqrt, DOUBLE, 2)(a);
}
