/* Loops that copy an array may become one copy, but not where source and target overlap. */
#include "check.h"

static int from[40], to[40];

static void reset(void)
{
    for (int i = 0; i < 40; i++)
        from[i] = i + 1, to[i] = -1;
}

APART void through_pointers(int *target, const int *source, int n)
{
    for (int i = 0; i < n; i++)
        target[i] = source[i];
}

int main(void)
{
    int n = OPAQUE(int, 30), last = 0, local[40];

    reset();
    for (int i = 0; i < n; i++)
        to[i + 2] = last = from[i + 5];
    CHECK(to[1] == -1 && to[2] == 6 && to[31] == 35 && to[32] == -1 && last == 35);

    for (int i = n; i > 0; i--)
        local[i] = from[i - 1];
    CHECK(local[1] == 1 && local[OPAQUE(int, 17)] == 17 && local[30] == 30);

    reset();
    for (int i = 0; i < n; i++)
        to[i] = from[n - i];
    CHECK(to[0] == 31 && to[29] == 2 && to[30] == -1);

    for (int i = 0; i < n; i++)
        from[i + 1] = from[i];
    CHECK(from[30] == 1 && from[31] == 32);

    reset();
    through_pointers(from + 2, from, n);
    CHECK(from[30] == 1 && from[31] == 2 && from[32] == 33);
    return 0;
}
