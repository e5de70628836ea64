/* Checks rescanning, pasting, variable arguments and the arithmetic of conditions. */
#include <string.h>
#include "check.h"

#define TEXT_NOW(...) #__VA_ARGS__
#define TEXT(...) TEXT_NOW(__VA_ARGS__)
#define SPELLS(text, ...) CHECK(strcmp(TEXT(__VA_ARGS__), text) == 0)

#define itself itself + 1
#define ping(x) pong(x)
#define pong(x) ping(x x)
#define JOIN(a, b) a##b
#define APPLY(f, ...) f(__VA_ARGS__)
#define SECOND(a, b, ...) b
#define NOTHING
#define LATER SECOND NOTHING
#define spl\
iced 3

#if -1 < 0u || 1 << 40 == 0 || (0 && 1 / 0) || unknown || 'a' != 97 || !defined JOIN
#error the conditions are wrong
#elif defined(itself) ? 0 : 1
#if unbalanced (
#endif
#error a skipped group was read
#endif

int main(void)
{
    SPELLS("itself + 1", itself);
    SPELLS("ping(a a)", ping(a));
    SPELLS("12 a <<=", JOIN(1, 2) JOIN(, a) JOIN(<, <=));
    SPELLS("itself + 1", JOIN(its, elf));
    SPELLS("(b, c)", APPLY(SECOND, a, (b, c), d));
    SPELLS("JOIN + 3", JOIN + spliced);
    CHECK(APPLY(LATER, 1, 2, 3) == 2);
#line 700 "other.c"
    CHECK(__LINE__ == 700 && strcmp(__FILE__, "other.c") == 0);
    return 0;
}
