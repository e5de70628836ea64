// needs: ieee
/* These results lie so near the middle between two doubles that rounding them to 64 bits first, or
 * to 53 before a subnormal's fewer, would choose the wrong one. */
#include <float.h>
#include "check.h"

#define D(value) OPAQUE(double, value)

int main(void)
{
#if DBL_MANT_DIG == 53
    CHECK(D(1) + D(0x1.0000000000001p-53) == 0x1.0000000000001p0);
    CHECK(D(-0x1.0000000000002p0) - D(-0x1.0000000000001p-53) == -0x1.0000000000001p0);
    CHECK(D(1) / D(0x1.fffffffffffffp-1) == 0x1.0000000000001p0);
    CHECK(D(0x1.0000000000001p-538) * D(0x1.fffffffffffffp-538) == DBL_TRUE_MIN);
    CHECK(D(DBL_MAX) * D(2) / D(4) > DBL_MAX);
#endif
    CHECK(OPAQUE(float, FLT_MAX) * 2 / 4 > FLT_MAX && OPAQUE(float, 1) + 0x1p-24f - 1 == 0);
    return 0;
}
