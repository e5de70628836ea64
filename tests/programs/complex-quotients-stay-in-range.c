/* A quotient of large complex numbers is right, although the square of the divisor is out of range. */
#include <float.h>
#include "check.h"

#define LARGE(type, max) __builtin_complex((type)(max / 4), (type)(max / 4))

int main(void)
{
    static const _Complex float narrow = LARGE(float, FLT_MAX) / LARGE(float, FLT_MAX);
    static const _Complex double wide = LARGE(double, DBL_MAX) / LARGE(double, DBL_MAX);

    CHECK(narrow == 1 && wide == 1);
    CHECK(OPAQUE(_Complex float, LARGE(float, FLT_MAX)) / LARGE(float, FLT_MAX) == 1);
    CHECK(OPAQUE(_Complex double, LARGE(double, DBL_MAX)) / LARGE(double, DBL_MAX) == 1);
    return 0;
}
