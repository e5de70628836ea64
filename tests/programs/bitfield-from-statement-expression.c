/* A bit-field that ends a statement expression is promoted by its width, as any other is. */
#include "check.h"

struct fields { unsigned low : 4; unsigned long wide : 5; };

int main(void)
{
    struct fields f = { OPAQUE(int, 6), OPAQUE(int, 6) };

    CHECK(({ f.low; }) - 7 < 0);
    CHECK(({ ({ f.low; }); }) - 7 < 0);
    CHECK(({ f.low++; f.low; }) - 8 < 0);
    CHECK(({ f.low = 2; }) - 3 < 0);
    CHECK(-({ f.wide; }) / 4 == -1);
    CHECK(_Generic(+({ f.wide; }), int: 1, default: 0));
    CHECK(({ (unsigned)f.low; }) - 3 > 0);
    return 0;
}
