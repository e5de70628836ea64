/* Exponentials, logarithms, powers and hyperbolic functions. All rest on two series whose leading
 * terms are summed as pairs, so results that a double can hold, such as pow(10, 3), are exact. */
#include <float.h>
#include "math-errors.h"
#include "pair.h"

static long_constant ln2 = {
    0x1.62e42ep-1f, 0x1.efa39ep-25f, 0x1.e6af26p-50f, 0x1.8ece60p-74f, 0x1.f97b56p-103f,
};

/* The exponential of a number of this size, of either sign, is out of range. */
#define OUT_OF_RANGE ((double)DBL_MAX_EXP)
/* From here on, 1 is lost beside x * x, and e^-x beside e^x. */
#define LARGE 0x1p30
#define LARGE_EXPONENT 22

/* e^r - 1, for |r| up to about 0.35. */
static struct pair exp_series(struct pair r)
{
    struct pair second = multiply(r, (struct pair){ r.high / 2, r.low / 2 });
    double term = second.high, tail = 0;

    for (int n = 3; matters(term, tail); n++)
        tail += term *= r.high / n;
    return add(r, add(second, exactly(tail)));
}

/* e^x * 2^scale */
static double exponential(struct pair x, int scale)
{
    if (isnan(x.high) || x.high == HUGE_VAL)
        return isfinite(x.high) ? overflow(0) : x.high;
    if (fabs(x.high) > OUT_OF_RANGE)
        return x.high < 0 ? 0 : overflow(0);

    int twos = round(x.high * M_LOG2E);

    return ldexp(add(exactly(1), exp_series(add_multiple(x, -twos, ln2))).high, twos + scale);
}

/* The logarithm of a positive finite number, from ln m = 2 atanh((m - 1) / (m + 1)). */
static struct pair logarithm(struct pair x)
{
    int twos;

    if (frexp(x.high, &twos) < M_SQRT1_2)
        twos--;

    struct pair m = { ldexp(x.high, -twos), ldexp(x.low, -twos) };
    struct pair s = divide(add(m, exactly(-1)), add(m, exactly(1)));
    struct pair square = multiply(s, s), cube = multiply(s, square);
    double power = cube.high, tail = 0;

    for (int n = 5; matters(power, tail); n += 2)
        tail += (power *= square.high) / n;

    struct pair half = add(s, add(divide(cube, exactly(3)), exactly(tail)));

    return add_multiple(add(half, half), twos, ln2);
}

#if !DOUBLE_IS_SINGLE
double exp(double x)
{
    return exponential(exactly(x), 0);
}

double exp2(double x)
{
    return pow(2, x);
}
#endif

double expm1(double x)
{
    if (fabs(x) < DBL_EPSILON / 2)
        return x;
    return fabs(x) < 0.35 ? exp_series(exactly(x)).high : exp(x) - 1;
}

#if !DOUBLE_IS_SINGLE
/* A base of zero stands for e. */
static double logarithm_to(double base, double x)
{
    if (x <= 0)
        return x == 0 ? overflow(1) : domain_error();
    if (!isfinite(x))
        return x;

    struct pair natural = logarithm(exactly(x));

    return base == 0 ? natural.high : divide(natural, logarithm(exactly(base))).high;
}

double log(double x) { return logarithm_to(0, x); }
double log2(double x) { return logarithm_to(2, x); }
double log10(double x) { return logarithm_to(10, x); }
#endif

double log1p(double x)
{
    if (fabs(x) < DBL_EPSILON / 2)
        return x;
    return x > -1 && isfinite(x) ? logarithm(add(exactly(1), exactly(x))).high : log(1 + x);
}

#if !DOUBLE_IS_SINGLE
/* x^y, for x not negative and neither a NaN. */
static double positive_power(double x, double y)
{
    if (x == 1)
        return 1;
    if (x == 0)
        return y < 0 ? overflow(0) : 0;
    /* Such an exponent takes the nearest neighbours of 1 out of range. */
    if (isinf(x) || fabs(y) > 4 * OUT_OF_RANGE / DBL_EPSILON)
        return (x < 1) == (y < 0) ? overflow(0) : 0;
    return exponential(multiply(logarithm(exactly(x)), exactly(y)), 0);
}

double pow(double x, double y)
{
    if (x == 1 || y == 0)
        return 1;
    if (isnan(x) || isnan(y))
        return x + y;
    if (x < 0 && isfinite(x) && trunc(y) != y)
        return domain_error();

    double magnitude = positive_power(fabs(x), y);
    _Bool odd = trunc(y) == y && trunc(y / 2) != y / 2;

    return odd ? copysign(magnitude, x) : magnitude;
}
#endif

double cbrt(double x)
{
    if (x == 0 || !isfinite(x))
        return x;
    return copysign(exponential(divide(logarithm(exactly(fabs(x))), exactly(3)), 0), x);
}

double hypot(double x, double y)
{
    int scale;

    if (isinf(x) || isinf(y))
        return HUGE_VAL;
    frexp(fmax(fabs(x), fabs(y)), &scale);
    x = ldexp(x, -scale);
    y = ldexp(y, -scale);
    return ldexp(sqrt(x * x + y * y), scale);
}

double sinh(double x)
{
    if (fabs(x) > LARGE_EXPONENT)
        return copysign(cosh(x), x);

    double t = expm1(fabs(x));

    return copysign((t + t / (t + 1)) / 2, x);
}

double cosh(double x)
{
    double half = exponential(exactly(fabs(x)), -1);

    return half + 0.25 / half;
}

double tanh(double x)
{
    if (fabs(x) > LARGE_EXPONENT)
        return copysign(1, x);

    double t = expm1(2 * fabs(x));

    return copysign(t / (t + 2), x);
}

double asinh(double x)
{
    double a = fabs(x);

    return copysign(a > LARGE ? log(a) + M_LN2 : log1p(a + a * a / (1 + sqrt(1 + a * a))), x);
}

double acosh(double x)
{
    if (x < 1)
        return domain_error();
    return x > LARGE ? log(x) + M_LN2 : log1p(x - 1 + sqrt((x - 1) * (x + 1)));
}

double atanh(double x)
{
    double a = fabs(x);

    if (a >= 1)
        return a == 1 ? overflow(x < 0) : domain_error();
    return copysign(log1p(2 * a / (1 - a)) / 2, x);
}
