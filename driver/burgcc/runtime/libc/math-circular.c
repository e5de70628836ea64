/* The trigonometric functions and their inverses, by Taylor series on a reduced argument. */
#include <float.h>
#include "math-errors.h"
#include "pair.h"

#if !DOUBLE_IS_SINGLE

static long_constant quarter_turn = {
    0x1.921fb4p0f, 0x1.4442d0p-24f, 0x1.846988p-48f, 0x1.8cc516p-72f, 0x1.01b838p-96f,
};

/* Beyond this, neighbouring doubles are radians apart, and results are in range but not accurate. */
#define LARGEST_ANGLE (1 / DBL_EPSILON)

/* The sum of the alternating series of the sine or cosine that follows its term x^n / n!. */
static double series_after(double term, int n, double square)
{
    double ratio = -square / ((n + 1) * (n + 2));

    if (!matters(term, 0.125) && n > 3)
        return 0;
    return term * ratio + series_after(term * ratio, n + 2, square);
}

/* The sine of x plus a number of right angles. */
static double sine(double x, int quarters)
{
    if (!isfinite(x))
        return isnan(x) ? x : domain_error();
    if (fabs(x) > LARGEST_ANGLE)
        x = fmod(x, 2 * M_PI);

    struct pair r = exactly(x);

    while (fabs(r.high) > 0.8) {
        double count = round(r.high * M_2_PI);

        r = add_multiple(r, -count, quarter_turn);
        quarters += (int)fmod(count, 4);
    }

    double square = r.high * r.high;
    double value = quarters & 1 ? 1 + (series_after(1, 0, square) - r.high * r.low)
                                : r.high + (series_after(r.high, 1, square) + r.low * (1 - square / 2));

    return quarters & 2 ? -value : value;
}

double sin(double x) { return x == 0 ? x : sine(x, 0); }
double cos(double x) { return sine(x, 1); }
double tan(double x) { return sin(x) / cos(x); }

/* The angle, in the first octant, of a point with 0 <= y <= x and 0 < x. */
static struct pair octant_angle(double y, double x)
{
    struct pair t = exactly(y / x);
    double eighths = t.high > M_SQRT2 - 1;

    if (eighths != 0)
        t = divide(add(t, exactly(-1)), add(t, exactly(1)));

    double power = t.high, tail = 0;

    for (int n = 3; matters(power, t.high); n += 2)
        tail += (power *= -t.high * t.high) / n;
    return add_multiple(add(t, exactly(tail)), eighths / 2, quarter_turn);
}

/* quarters * pi / 2 - angle */
static struct pair reflect(struct pair angle, int quarters)
{
    return add_multiple((struct pair){ -angle.high, -angle.low }, quarters, quarter_turn);
}

double atan2(double y, double x)
{
    double across = fabs(x), up = fabs(y);
    struct pair angle = exactly(0);

    if (isnan(x) || isnan(y))
        return x + y;
    if (isinf(x) && isinf(y))
        across = up = 1;
    if (up > across)
        angle = reflect(octant_angle(across, up), 1);
    else if (up != 0)
        angle = octant_angle(up, across);
    if (signbit(x))
        angle = reflect(angle, 2);
    return copysign(angle.high, y);
}

double atan(double x)
{
    return atan2(x, 1);
}

double asin(double x)
{
    return fabs(x) > 1 ? domain_error() : atan2(x, sqrt((1 - x) * (1 + x)));
}

double acos(double x)
{
    return fabs(x) > 1 ? domain_error() : atan2(sqrt((1 - x) * (1 + x)), x);
}

#endif
