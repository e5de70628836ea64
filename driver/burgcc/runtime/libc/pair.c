/* Arithmetic on pairs of doubles. In each result, `high` is the sum rounded to a double. */
#include <float.h>
#include "pair.h"

static struct pair exact_sum(double a, double b)
{
    double sum = a + b, part_of_b = sum - a;

    return (struct pair){ sum, (a - (sum - part_of_b)) + (b - part_of_b) };
}

/* Cuts a double into halves whose products are exact. */
static struct pair split(double a)
{
    double scaled = a * ((1L << (DBL_MANT_DIG + 1) / 2) + 1.0), high = scaled - (scaled - a);

    return (struct pair){ high, a - high };
}

struct pair add(struct pair a, struct pair b)
{
    struct pair sum = exact_sum(a.high, b.high);

    return exact_sum(sum.high, sum.low + (a.low + b.low));
}

struct pair multiply(struct pair a, struct pair b)
{
    struct pair x = split(a.high), y = split(b.high);
    double product = a.high * b.high;
    double error = x.high * y.high - product + x.high * y.low + x.low * y.high + x.low * y.low;

    return exact_sum(product, error + (a.high * b.low + a.low * b.high));
}

struct pair divide(struct pair a, struct pair b)
{
    double quotient = a.high / b.high;

    return exact_sum(quotient, add(a, multiply(exactly(-quotient), b)).high / b.high);
}

struct pair add_multiple(struct pair a, double factor, long_constant constant)
{
    for (unsigned i = 0; factor != 0 && i < sizeof(long_constant) / sizeof *constant; i++)
        a = add(a, multiply(exactly(factor), exactly(constant[i])));
    return a;
}
