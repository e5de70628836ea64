/* Each operation raises what IEEE 754 says, whether an instruction, an expansion or a routine does it. */
#include "flags.h"

volatile int truth;
volatile long long integer;
volatile unsigned long long natural;
volatile unsigned_widest huge;

#define TEST(name, T, MAX, MIN)                                                                 \
    APART void name(void)                                                                       \
    {                                                                                           \
        volatile T nan = NAN, inf = INFINITY, zero = 0, one = 1, max = MAX, min = MIN, out;     \
        volatile _Complex T z = __builtin_complex((T)NAN, (T)NAN), complex_out;                 \
        volatile _Complex T large = __builtin_complex((T)MAX, (T)MAX);                          \
                                                                                                \
        RAISES(FE_INVALID, truth = nan < one);                                                  \
        RAISES(FE_INVALID, truth = nan <= one);                                                 \
        RAISES(FE_INVALID, truth = nan > one);                                                  \
        RAISES(FE_INVALID, if (nan >= one) truth = 1);                                          \
        RAISES(0, truth = (nan == one) + (nan != one) + !nan);                                  \
        RAISES(0, truth = isless(nan, one) + islessequal(one, nan) + isgreater(nan, one));      \
        RAISES(0, truth = isgreaterequal(nan, one) + islessgreater(nan, one));                  \
        RAISES(0, truth = isunordered(nan, one) + isnan(nan) + isinf(nan) + isfinite(nan));     \
        RAISES(0, truth = isnormal(nan) + fpclassify(nan) + signbit(nan));                      \
        RAISES(0, out = -nan; out = nan + one; out = nan * zero; out = nan / zero);             \
        RAISES(0, out = inf / zero; out = inf + max);                                           \
        RAISES(FE_INVALID, out = inf - inf);                                                    \
        RAISES(FE_INVALID, out = inf * zero);                                                   \
        RAISES(FE_INVALID, out = zero / zero);                                                  \
        RAISES(FE_DIVBYZERO, out = one / zero);                                                 \
        RAISES(FE_OVERFLOW, out = max + max);                                                   \
        RAISES_OF(FE_ALL_EXCEPT, FE_INEXACT, out = one / 3);                                    \
        RAISES_OF(FE_ALL_EXCEPT, FE_INEXACT | FE_UNDERFLOW, out = min * min);                   \
        RAISES_OF(FE_ALL_EXCEPT, 0, out = min / 2; out = one + one);                            \
        RAISES(FE_INVALID, integer = nan);                                                      \
        RAISES(FE_INVALID, integer = max);                                                      \
        RAISES(FE_INVALID, truth = -inf);                                                       \
        RAISES_OF(FE_ALL_EXCEPT, 0, integer = one * -0x1p63f; natural = one * 0x1.8p63f);       \
        RAISES_OF(FE_ALL_EXCEPT, 0, natural = one; huge = one; out = natural; out = huge);      \
        RAISES(0, natural = one / -2);                                                          \
        RAISES(0, complex_out = z * z);                                                         \
        RAISES(0, complex_out = large / 4 / large; CHECK(complex_out == 0.25));                 \
                                                                                                \
        RAISES(FE_INVALID, out = (T)0 / (T)0);                                                  \
        RAISES(FE_INVALID, out = (T)INFINITY - (T)INFINITY);                                    \
        RAISES(FE_DIVBYZERO, out = (T)1 / (T)0);                                                \
        RAISES(FE_OVERFLOW, out = MAX * 2);                                                     \
        RAISES(FE_INVALID, truth = (T)NAN < 1);                                                 \
        RAISES(0, truth = isless((T)NAN, (T)1));                                                \
    }

TEST(of_float, float, FLT_MAX, FLT_MIN)
TEST(of_double, double, DBL_MAX, DBL_MIN)
TEST(of_long_double, long double, LDBL_MAX, LDBL_MIN)

APART void constant_expressions_fold(void)
{
    static const double infinite = 1.0 / 0.0, undefined = 0.0 / 0.0;
    static const float narrowed = 1e300;
    enum { ORDERED = NAN < 1.0 };

    RAISES(0, truth = infinite == narrowed && undefined != undefined && !ORDERED);
    CHECK(truth);
}

APART void long_initializers_run(void)
{
    RAISES(FE_DIVBYZERO, {
        volatile double many[] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 1.0 / 0.0 };

        CHECK(many[17] == INFINITY);
    });
}

int main(void)
{
    of_float();
    of_double();
    of_long_double();
    constant_expressions_fold();
    long_initializers_run();
    return failures != 0;
}
