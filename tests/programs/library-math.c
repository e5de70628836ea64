/* Checks the exact functions of math.h on values that every float format holds. */
#include <math.h>
#include "check.h"

APART double at(double value) { return OPAQUE(double, value); }

int main(void)
{
    double whole;
    int exponent;

    CHECK(floor(at(-2.5)) == -3 && ceil(at(-2.5)) == -2 && round(at(2.5)) == 3 && rint(at(2.5)) == 2);
    CHECK(modf(at(-3.25), &whole) == -0.25 && whole == -3 && fmod(at(1e9), 7) == 6);
    CHECK(frexp(at(48), &exponent) == 0.75 && exponent == 6 && ldexp(at(3), -2) == 0.75);
    CHECK(sqrt(at(1522756)) == 1234 && sqrt(at(2)) == 1.41421356237309504880 && sqrtf(at(0.25)) == 0.5f);
    return 0;
}
