/* Checks math.h on values that every float format holds. */
#include <float.h>
#include <math.h>
#include "check.h"

APART double at(double value) { return OPAQUE(double, value); }
APART int near(double value, double wanted) { return fabs(value - wanted) <= fabs(wanted) * 4 * DBL_EPSILON; }

int main(void)
{
    double whole;
    int exponent;

    CHECK(floor(at(-2.5)) == -3 && ceil(at(-2.5)) == -2 && round(at(2.5)) == 3 && rint(at(2.5)) == 2);
    CHECK(modf(at(-3.25), &whole) == -0.25 && whole == -3 && fmod(at(1e9), 7) == 6);
    CHECK(frexp(at(48), &exponent) == 0.75 && exponent == 6 && ldexp(at(3), -2) == 0.75);
    CHECK(sqrt(at(1522756)) == 1234 && sqrt(at(2)) == 1.41421356237309504880 && sqrtf(at(0.25)) == 0.5f);
    CHECK(pow(at(10), 6) == 1e6 && pow(at(-2), -3) == -0.125 && exp(at(0)) == 1 && log2(at(1024)) == 10);
    CHECK(near(exp(at(1)), 2.71828182845904523536) && near(log(at(10)), 2.30258509299404568402));
    CHECK(near(sin(at(100)), -0.50636564110975879366) && near(cos(at(1)), 0.54030230586813971740));
    CHECK(near(atan2(at(1), -1), 2.35619449019234492885) && near(asin(at(0.5)), 0.52359877559829887308));
    return 0;
}
