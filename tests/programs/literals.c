/* Checks the spelling and types of numbers, characters and strings. */
#include <limits.h>
#include <stddef.h>
#include "check.h"

int main(void)
{
    static const char escapes[] = "\a\b\t\n\v\f\r\"\'\?\\\0\17\1234\x41" "B";
    static const char codes[] = { 7, 8, 9, 10, 11, 12, 13, 34, 39, 63, 92, 0, 15, 83, '4', 65, 66, 0 };
    const wchar_t *wide = L"a\u20ac" "b";

    CHECK(sizeof escapes == sizeof codes);
    for (unsigned i = 0; i < sizeof codes; i++)
        CHECK(escapes[i] == codes[i]);
    CHECK(wide[1] == 0x20ac && wide[2] == L'b' && wide[3] == 0 && sizeof L"ab" == 3 * sizeof(wchar_t));
    CHECK(U"\U0001f600"[0] == 0x1f600 && u"\U0001f600"[1] == 0xde00 && (u8"\u00e9"[1] & 0xff) == 0xa9);
    CHECK('\377' == (char)0377 && "abc"[OPAQUE(int, 1)] == 'b' && sizeof __func__ == 5);
    CHECK(0777 == 511 && 0XfF == 255 && 18446744073709551615u == ULLONG_MAX && -1 < 0 && -1u > 0);
    CHECK(-2147483648 < 0 && sizeof 1LL == sizeof(long long) && sizeof 1lu == sizeof(long));
    CHECK(1e2 == 100 && .5e+1f == 5 && 0x1.8p1 == 3 && 0x.1P4L == 1 && 1. == 1 && 25E-2 == 0.25);
    CHECK(sizeof 1.f == sizeof(float) && sizeof 1.l == sizeof(long double) && (float)0.1 == 0.1f);
    return 0;
}
