/* Checks loops at the edges of what an optimizer may assume: wrapping, no rounds, aliases and faults. */
#include <limits.h>
#include "check.h"

static int table[20];

APART int wrapping(unsigned from, unsigned to)
{
    int rounds = 0;

    for (unsigned i = from; i != to; i++)
        rounds++;
    return rounds;
}

APART long narrow_index(unsigned short start)
{
    long total = 0;

    for (unsigned short i = start; i != 3; i++)
        total += table[i % 8];
    return total;
}

/* Neither the load nor the division may run if the loop does not. */
APART int guarded(const int *p, int divisor, int rounds)
{
    int total = 0;

    for (int i = 0; i < rounds; i++)
        total += *p + 100 / divisor;
    return total;
}

APART void accumulate(int *total, const int *from, int count)
{
    for (int i = 0; i < count; i++)
        *total += from[i];
}

APART void smear(int *to, const int *from, int count)
{
    while (count--)
        *to++ = *from++;
}

APART int last_index(int step, int limit)
{
    int i, previous = -1;

    for (i = limit; i > 0; i -= step)
        previous = i;
    return previous * 100 + i;
}

int main(void)
{
    int zero = OPAQUE(int, 0);

    for (int i = 0; i < 20; i++)
        table[i] = i;
    CHECK(wrapping(UINT_MAX - 2 + zero, 4) == 7 && wrapping(zero, 0) == 0);
    CHECK(narrow_index(USHRT_MAX - 1 + zero) == 16);
    CHECK(guarded(zero ? table : 0, zero, zero) == 0 && guarded(table + 2, 7, 3) == 48);
    accumulate(table + 3, table + 1, 4 + zero);
    CHECK(table[3] == 16);
    smear(table + 11, table + 10, 9 + zero);
    CHECK(table[19] == 10);
    CHECK(last_index(7 + zero, 30) == 195 && last_index(1, zero) == -100);
    return 0;
}
