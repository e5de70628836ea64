// needs: ieee
/* Checks rounding ties, gradual underflow, overflow, and the identities that IEEE floats lack. */
#include <float.h>
#include "check.h"

#define EDGES(name, T, limits)                                                                \
    APART void name(void)                                                                     \
    {                                                                                         \
        volatile T zero = 0, one = 1, least = limits##_TRUE_MIN, most = limits##_MAX;         \
        T epsilon = limits##_EPSILON, infinity = most * 2, nan = infinity - infinity;         \
                                                                                              \
        CHECK(one + epsilon / 2 == 1 && one + epsilon + epsilon / 2 == 1 + 2 * epsilon);      \
        CHECK(least > 0 && least / 2 == 0 && least * 3 / 2 == least * 2);                     \
        CHECK(least / epsilon == limits##_MIN && limits##_MIN - least < limits##_MIN);        \
        CHECK(infinity > most && -infinity < -most && one / infinity == 0);                   \
        CHECK(nan != nan && !(nan - nan == 0) && !(infinity * 0 == 0) && !(nan >= 0));        \
        CHECK(1 / -zero < 0 && 1 / (-zero + 0) > 0 && 1 / (0 - zero) > 0 && 1 / (zero * -1) < 0); \
        CHECK(__builtin_isnan(nan) && __builtin_isinf(infinity) && __builtin_signbit(-zero)); \
    }
EDGES(floats, float, FLT)
EDGES(doubles, double, DBL)
EDGES(long_doubles, long double, LDBL)

int main(void)
{
    floats();
    doubles();
    long_doubles();
    CHECK((float)OPAQUE(double, 0x1.000001p0) == 1 && (float)OPAQUE(double, 0x1.000003p0) == 0x1.000004p0f);
    CHECK((float)OPAQUE(double, 0x1p-149) == FLT_TRUE_MIN && (float)OPAQUE(double, 1e300) > FLT_MAX);
    return 0;
}
