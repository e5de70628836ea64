/* An address that a constant holds as an integer does not decide what it indexes. */
#include <stdint.h>
#include "check.h"

char pool[16], marks[16];
static const uintptr_t start = (uintptr_t)pool;

APART int mark(char *table, int i, uintptr_t minus_pool)
{
    marks[3] = 0;
    table[start + i + minus_pool] = 1;
    return marks[3];
}

int main(void)
{
    CHECK(mark(OPAQUE(__typeof__(char *), marks), OPAQUE(int, 3), OPAQUE(uintptr_t, -start)) == 1);
    return 0;
}
