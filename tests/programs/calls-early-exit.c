/* Checks functions that need a frame on only some of their paths, while the caller keeps values
   in preserved registers. */
#include "check.h"

static int total;

APART int note(int n) { return total += n; }

APART int guarded(const int *p, int a, int b)
{
    if (!p || *p < 0)
        return a - b;
    note(a);
    return note(b) + *p + a;
}

/* The paths meet again after the calls. */
APART int rejoined(int a, int b, int c)
{
    if (a > 10) {
        b += note(a);
        c += note(b);
    }
    while (a-- > 0)
        b += c;
    return b;
}

APART int two_ways_in(int a, int b)
{
    if (a == 1)
        return note(b) + b;
    if (a == 2)
        return note(a) - b;
    return a == 3 ? note(b) : b;
}

APART int local_array(int n)
{
    volatile int cells[4];

    if (n < 0)
        return -1;
    cells[n & 3] = n;
    return cells[n & 3] + 1;
}

int main(void)
{
    int a = OPAQUE(int, 3), b = OPAQUE(int, 5), c = OPAQUE(int, 7), minus = OPAQUE(int, -1);

    CHECK(guarded(0, a, b) == -2 && guarded(&minus, c, b) == 2);
    CHECK(guarded(&c, a, b) == 18 && total == 8);
    total = 0;
    CHECK(rejoined(a, b, c) == 26 && total == 0);
    CHECK(rejoined(11, b, c) == 390 && total == 27);
    total = 0;
    CHECK(two_ways_in(1, b) == 10 && two_ways_in(2, b) == 2);
    CHECK(two_ways_in(a, b) == 12 && two_ways_in(c, b) == 5);
    CHECK(local_array(minus) == -1 && local_array(c) == 8);
    CHECK(a + b + c + minus == 14);
    return 0;
}
