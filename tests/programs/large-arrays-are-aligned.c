// needs: machine tls
/* An array that is as large as the greatest alignment has that alignment, as x86-64's ABI demands. */
#include <stdint.h>

#include "check.h"

char odd1 = 1, global[17] = { 1 };
static char odd2 = 1, internal[17] = { 1 }, other[17] = { 1 };
static _Thread_local char odd3 = 1, own[33] = { 1 };

static int is_aligned(const void *p)
{
    return OPAQUE(uintptr_t, (uintptr_t)p) % __BIGGEST_ALIGNMENT__ == 0;
}

int main(void)
{
    static char kept[17] = { 1 }, more[17] = { 1 };
    char a[17], b[17], varying[OPAQUE(int, 17)], second[OPAQUE(int, 17)];

    CHECK(odd1 + odd2 + odd3 == 3 && _Alignof(char[17]) == 1);
    CHECK(is_aligned(global) && is_aligned(internal) && is_aligned(other) && is_aligned(own));
    CHECK(is_aligned(kept) && is_aligned(more));
    CHECK(is_aligned(a) && is_aligned(b) && is_aligned(varying) && is_aligned(second));
    return 0;
}
