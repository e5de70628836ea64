// needs: machine
/* What alloca gives in an always_inline function lasts as long as the caller. Its arrays do not. */
#include <string.h>
#include "check.h"

#define INLINED static inline __attribute__((always_inline))

APART char *fill(char *bytes, int mark) { return memset(bytes, mark, 20); }

INLINED char *filled(int mark) { return fill(__builtin_alloca(OPAQUE(int, 20)), mark); }

INLINED __UINTPTR_TYPE__ array_address(int early)
{
    char array[OPAQUE(int, 20)];

    if (early)
        return (__UINTPTR_TYPE__)fill(array, 0);
    return (__UINTPTR_TYPE__)fill(array, 9);
}

int main(void)
{
    char *kept[3];

    for (int i = 0; i < 3; i++)
        kept[i] = filled(i + 1);
    __UINTPTR_TYPE__ first = array_address(0);
    for (int i = 0; i < 3; i++)
        CHECK(array_address(i & 1) == first);
    for (int i = 0; i < 3; i++)
        CHECK(kept[i][0] == i + 1 && kept[i][19] == i + 1);
    return 0;
}
