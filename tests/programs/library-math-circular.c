/* Checks sines and their inverses on values that every float format holds. */
#include <float.h>
#include <math.h>
#include "check.h"

APART double at(double value) { return OPAQUE(double, value); }
APART int near(double value, double wanted) { return fabs(value - wanted) <= fabs(wanted) * 4 * DBL_EPSILON; }

int main(void)
{
    CHECK(near(sin(at(100)), -0.50636564110975879366) && near(cos(at(1)), 0.54030230586813971740));
    CHECK(near(atan2(at(1), -1), 2.35619449019234492885) && near(asin(at(0.5)), 0.52359877559829887308));
    return 0;
}
