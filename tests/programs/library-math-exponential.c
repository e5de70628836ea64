/* Checks powers and logarithms on values that every float format holds. */
#include <float.h>
#include <math.h>
#include "check.h"

APART double at(double value) { return OPAQUE(double, value); }
APART int near(double value, double wanted) { return fabs(value - wanted) <= fabs(wanted) * 4 * DBL_EPSILON; }

int main(void)
{
    CHECK(pow(at(10), 6) == 1e6 && pow(at(-2), -3) == -0.125 && exp(at(0)) == 1 && log2(at(1024)) == 10);
    CHECK(near(exp(at(1)), 2.71828182845904523536) && near(log(at(10)), 2.30258509299404568402));
    return 0;
}
