/* A word that a loop reads only when it is aligned must not be read as aligned before the loop. */
#include "check.h"

static long words[3];

APART long reads(char *bytes, int turns, int aligned)
{
    long sum = 0;

    for (int i = 0; i < turns; i++) {
        sum += bytes[0] + bytes[sizeof(long) - 1] + 1;
        if (aligned & i)
            sum += *(long *)bytes;
    }
    return sum;
}

APART void updates(int turns, int aligned)
{
    for (int i = 0; i < turns; i++)
        if (aligned & i)
            *(long *)((char *)words + 1) += i;
}

int main(void)
{
    CHECK(reads((char *)words + 1, OPAQUE(int, 10), OPAQUE(int, 0)) == 10);
    updates(OPAQUE(int, 10), OPAQUE(int, 0));
    CHECK(words[0] == 0 && words[1] == 0);
    return 0;
}
