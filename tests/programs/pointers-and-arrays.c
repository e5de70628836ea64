/* Checks pointer arithmetic, comparison and indexing, for elements of odd sizes and in several dimensions. */
#include <stddef.h>
#include <stdint.h>
#include "check.h"

struct odd { char bytes[7]; };
static long cube[3][4][5];

APART ptrdiff_t distance(struct odd *a, struct odd *b) { return a - b; }
APART long corner(long (*planes)[4][5], int i) { return planes[i][i + 1][i + 2]; }

APART void reverse(short *first, short *last)
{
    while (first < --last) {
        short kept = *first;

        *first++ = *last;
        *last = kept;
    }
}

int main(void)
{
    struct odd odds[9], *middle = odds + OPAQUE(int, 4);
    short list[] = { 1, 2, 3, 4, 5 }, *p = list, **handle = &p;
    signed char back = -3;
    unsigned char forth = 2;

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            for (int k = 0; k < 5; k++)
                cube[i][j][k] = i * 100 + j * 10 + k;
    CHECK(corner(cube, 1) == 123 && corner(cube + 1, 0) == 112 && *(*(*(cube + 2) + 3) + 4) == 234);
    CHECK(sizeof cube[0] == 20 * sizeof(long) && &cube[2] - cube == 2 && (long *)(&cube + 1) - **cube == 60);
    CHECK(distance(odds + 8, odds) == 8 && distance(odds, odds + 5) == -5);
    CHECK(&middle[back] == odds + 1 && &forth[middle] == odds + 6 && middle - 1LL == odds + 3);
    CHECK(middle > odds && middle <= middle && !(middle >= odds + 9));
    reverse(list, list + COUNT(list));
    CHECK(*p++ == 5 && *++p == 3 && (*p)++ == 3 && *(*handle)-- == 4 && p[-1] == 5 && *(p += 3) == 1);
    CHECK((short *)(uintptr_t)(void *)p == p && (char *)p - (char *)list == 4 * sizeof *p);
    CHECK(!OPAQUE(uintptr_t, 0) == !(void *)0 && (p ? p : NULL) == list + 4);
    return 0;
}
