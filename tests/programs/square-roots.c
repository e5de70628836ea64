// needs: machine
/* A root is the same from the machine's instruction as from the library, which sets errno. */
#include <errno.h>
#include <math.h>
#include "check.h"

static double length(double x, double y)
{
    return sqrt(x * x + y * y);
}

int main(void)
{
    double (*volatile library)(double) = sqrt;
    double sum = 0, expected = 0;

    CHECK(length(OPAQUE(double, -3), OPAQUE(double, 4)) == 5);
    CHECK(sqrtf(OPAQUE(float, 2.25f)) == 1.5f);
    /* The bare library has no functions of a long double that is wider than a double. */
#if defined __linux__ || __LDBL_MANT_DIG__ == __DBL_MANT_DIG__
    CHECK(sqrtl(OPAQUE(long double, 6.25L)) == 2.5L);
#endif
    for (int i = 0; i < OPAQUE(int, 20); i++)
        sum += sqrt(i * 0.3) + sqrt(i + 1.0), expected += library(i * 0.3) + library(i + 1.0);
    CHECK(sum == expected);

    errno = 0;
    CHECK(sqrt(OPAQUE(double, 0)) == 0 && errno == 0);
    sqrt(OPAQUE(double, -1));
    CHECK(errno == EDOM);
    errno = 0;
    sqrt(OPAQUE(double, 2) * OPAQUE(double, -2));
    CHECK(errno == EDOM);
    return 0;
}
