/* Operations obey the rounding mode of the moment, and happen once, where they stand. */
#include "flags.h"

#ifdef BY_PRAGMA
#pragma STDC FENV_ACCESS ON
#endif

#define ROUNDED(mode, T, ...) ({ fesetround(mode); T result = (__VA_ARGS__); fesetround(FE_TONEAREST); result; })

/* A positive value that no float of the type equals. */
#define BETWEEN(T, ...)                                                          \
    do {                                                                         \
        T down = ROUNDED(FE_DOWNWARD, T, __VA_ARGS__);                           \
        CHECK(down < ROUNDED(FE_UPWARD, T, __VA_ARGS__));                        \
        CHECK(down == ROUNDED(FE_TOWARDZERO, T, __VA_ARGS__));                   \
    } while (0)

#define TEST(name, T, MAX, TRUE_MIN)                                             \
    APART void name(T one, T three, unsigned zero, T nan)                        \
    {                                                                            \
        BETWEEN(T, one / three);                                                 \
        BETWEEN(T, (T)1 / 3);                                                    \
        BETWEEN(T, one + TRUE_MIN);                                              \
        BETWEEN(T, MAX * three);                                                 \
        BETWEEN(T, TRUE_MIN / three);                                            \
        CHECK(ROUNDED(FE_DOWNWARD, T, -one / three) == -ROUNDED(FE_UPWARD, T, one / three)); \
        CHECK(ROUNDED(FE_UPWARD, T, -MAX * three) == -MAX);                      \
        CHECK(signbit(ROUNDED(FE_DOWNWARD, T, one - one)));                      \
        CHECK(signbit(ROUNDED(FE_DOWNWARD, T, (T)1 - 1)));                       \
        CHECK(!signbit(ROUNDED(FE_DOWNWARD, T, zero)));                          \
        CHECK(!signbit(ROUNDED(FE_DOWNWARD, T, (long long)zero)));               \
        CHECK(!signbit(ROUNDED(FE_DOWNWARD, T, (unsigned long long)zero)));      \
        CHECK(!signbit(ROUNDED(FE_DOWNWARD, T, (unsigned_widest)zero)));         \
        CHECK(ROUNDED(FE_UPWARD, unsigned long long, three / 2) == 1);           \
        CHECK(ROUNDED(FE_DOWNWARD, widest, -three / 2) == -1);                   \
        RAISES(FE_DIVBYZERO, (void)(one / zero));                                \
        RAISES(FE_INVALID, (void)(nan < one));                                   \
        RAISES(FE_INVALID, (void)(unsigned long long)nan);                       \
        RAISES_OF(FE_INEXACT, FE_INEXACT, (void)((T)1 / 3));                     \
        int below = nan < one;                                                   \
        RAISES(0, CHECK(!below));                                                \
    }

TEST(of_float, float, FLT_MAX, FLT_TRUE_MIN)
TEST(of_double, double, DBL_MAX, DBL_TRUE_MIN)
TEST(of_long_double, long double, LDBL_MAX, LDBL_TRUE_MIN)

APART void conversions(unsigned_widest ones, long double tenth)
{
    BETWEEN(float, (unsigned)ones);
    BETWEEN(float, (unsigned long long)ones);
    BETWEEN(float, (long long)(ones >> 1 >> (sizeof ones * 8 - 64)));
    BETWEEN(float, ones >> 1);
    BETWEEN(double, (unsigned long long)ones);
    BETWEEN(double, ones);
    BETWEEN(float, tenth);
    BETWEEN(float, 0.1);
    BETWEEN(float, 0x7fffffff);
    BETWEEN(double, sqrt(2));
    BETWEEN(double, ({ double (*root)(double) = sqrt; root(2); }));
    BETWEEN(double, ({ const double c = 1.0 / 3, table[18] = { c, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8 }; table[0]; }));
    CHECK(ROUNDED(FE_DOWNWARD, float, -(widest)(ones >> 1)) == -ROUNDED(FE_UPWARD, float, ones >> 1));
}

int main(void)
{
    static const double third = 1.0 / 3;

    of_float(1, 3, 0, NAN);
    of_double(1, 3, 0, NAN);
    of_long_double(1, 3, 0, NAN);
    conversions(-1, 0.1L);
    CHECK(ROUNDED(FE_UPWARD, double, third) == 0x1.5555555555555p-2);
    return failures != 0;
}
