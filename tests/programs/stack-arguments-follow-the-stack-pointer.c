/* The place for a call's arguments moves with each array of variable length, so its address cannot
   be computed once for all calls. */
#include "check.h"

struct five { char c[5]; };

APART int total(int a, int b, int c, int d, int e, int f, int g, int h, struct five five, int last)
{
    return a + b + c + d + e + f + g + h + five.c[0] + five.c[4] + last;
}

int main(void)
{
    struct five five = { { OPAQUE(char, 1), 0, 0, 0, 2 } };

    for (int n = 1; n < OPAQUE(int, 40); n += 17) {
        CHECK(total(1, 1, 1, 1, 1, 1, 1, 1, five, n) == 11 + n);
        volatile int room[n];
        room[0] = room[n - 1] = 5;
        CHECK(total(2, 2, 2, 2, 2, 2, 2, 2, five, -n) == 19 - n);
        CHECK(room[0] == 5 && room[n - 1] == 5);
    }
    return 0;
}
