/* Prints each mathematical function's results on special and random arguments: its name, how many
 * units in the last place it may be from the system's result, and the bits of arguments and result. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include "random.h"

#ifndef ROUNDS
#define ROUNDS 300
#endif

static const struct function {
    const char *name;
    int tolerance;
    double (*unary)(double), (*binary)(double, double);
    double largest; /* the largest argument at which it is accurate, if there is one */
} functions[] = {
#define UNARY(f, tolerance) { #f, tolerance, f, 0, INFINITY }
#define BINARY(f, tolerance) { #f, tolerance, 0, f, INFINITY }
#define CIRCULAR(f, tolerance) { #f, tolerance, f, 0, 0x1p52 }
    UNARY(ceil, 0), UNARY(fabs, 0), UNARY(floor, 0), UNARY(rint, 0), UNARY(round, 0), UNARY(sqrt, 0),
    UNARY(trunc, 0), BINARY(copysign, 0), BINARY(fdim, 0), BINARY(fmod, 0),
    UNARY(exp, 1), UNARY(exp2, 1), UNARY(log, 1), UNARY(log2, 1), UNARY(log10, 2), UNARY(log1p, 1),
    UNARY(expm1, 4), UNARY(cbrt, 4), BINARY(pow, 1), BINARY(hypot, 2),
    UNARY(sinh, 4), UNARY(cosh, 2), UNARY(tanh, 4), UNARY(asinh, 3), UNARY(acosh, 3), UNARY(atanh, 3),
    CIRCULAR(sin, 1), CIRCULAR(cos, 1), CIRCULAR(tan, 3),
    UNARY(asin, 3), UNARY(acos, 3), UNARY(atan, 2), BINARY(atan2, 2),
};

/* Of the functions of a float, those that do not go through a double where floats are soft. */
static const struct single_function {
    const char *name;
    int tolerance;
    float (*unary)(float), (*binary)(float, float);
} single_functions[] = {
#undef UNARY
#undef BINARY
#define UNARY(f, tolerance) { #f, tolerance, f, 0 }
#define BINARY(f, tolerance) { #f, tolerance, 0, f }
    UNARY(ceilf, 0), UNARY(floorf, 0), UNARY(rintf, 0), UNARY(roundf, 0), UNARY(sqrtf, 0), UNARY(truncf, 0),
    BINARY(copysignf, 0), BINARY(fmodf, 0),
    UNARY(expf, 2), UNARY(exp2f, 1), UNARY(logf, 1), UNARY(log2f, 1), UNARY(log10f, 2), BINARY(powf, 4),
    UNARY(sinf, 1), UNARY(cosf, 1), UNARY(tanf, 3),
    UNARY(asinf, 3), UNARY(acosf, 3), UNARY(atanf, 1), BINARY(atan2f, 2),
};

static void show_single(const struct single_function *f, float x, float y)
{
    float value = f->unary ? f->unary(x) : f->binary(x, y);
    uint32_t bits;

    memcpy(&bits, &value, sizeof bits);
    printf("%s %d %.9g %.9g %x\n", f->name, f->tolerance, x, y, value == value ? (unsigned)bits : 0x7fc00000);
}

static unsigned long long bits_of(double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof bits);
    return value == value ? bits : 0x7ff8000000000000;
}

static void show(const struct function *f, double x, double y)
{
    if (!(fabs(x) > f->largest) || isinf(x))
        printf("%s %d %llx %llx %llx\n", f->name, f->tolerance, bits_of(x), bits_of(y),
               bits_of(f->unary ? f->unary(x) : f->binary(x, y)));
}

static double random_argument(void)
{
    int spread = below(4) ? 10 : below(2) ? 60 : 1070, exponent = below(2 * spread) - spread;
    int64_t significand = below(2) ? random_word() : tricky_word();

    return ldexp(significand, exponent - 63);
}

int main(void)
{
    static const double special[] = { 0.0, -0.0, 0.5, -0.5, 1, -1, 2, -3, 2.5, 1e308, 5e-324, INFINITY, -INFINITY, NAN };
    enum { SPECIAL = sizeof special / sizeof *special };

    for (const struct function *f = functions; f < functions + sizeof functions / sizeof *f; f++) {
        for (int i = 0; i < (f->unary ? SPECIAL : SPECIAL * SPECIAL); i++)
            show(f, special[i % SPECIAL], special[i / SPECIAL]);
        for (int round = 0; round < ROUNDS; round++) {
            double x = random_argument();

            show(f, x, random_argument());
        }
    }
    for (const struct single_function *f = single_functions; f < (&single_functions)[1]; f++) {
        for (int i = 0; i < (f->unary ? SPECIAL : SPECIAL * SPECIAL); i++)
            show_single(f, special[i % SPECIAL], special[i / SPECIAL]);
        for (int round = 0; round < ROUNDS; round++) {
            float x = random_argument();

            show_single(f, x, below(4) ? random_argument() : below(40));
        }
    }
    return 0;
}
