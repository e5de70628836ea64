// Where one call pops the arguments of several, the frame is still found between them.
#include "check.h"
#include <setjmp.h>

static int total;
static jmp_buf again;

APART void add(int a, int b, int c)
{
    total += a + 2 * b + 3 * c;
}

APART void bump(int *p)
{
    ++*p;
}

APART void leave(int value)
{
    longjmp(again, value);
}

APART int locals(int first, int second)
{
    int own[3] = { first, second, 0 };

    bump(&own[0]);
    add(own[0], own[1], first);
    bump(&own[2]);
    add(second, own[2], own[0]);
    for (int i = 0; i < second; i++) {
        add(i, own[0], 0);
        bump(&own[1]);
    }
    return own[0] + own[1] + own[2];
}

APART int arrays(int length)
{
    int sum = 0;

    for (int i = 0; i < 3000; i++) {
        add(0, 0, 0);
        int cells[length];

        cells[length - 1] = 0;
        add(0, 0, 0);
        bump(&cells[length - 1]);
        sum += cells[length - 1];
    }
    return sum;
}

APART int jumps(int rounds)
{
    volatile int count = 0;

    add(1, 0, 0);
    setjmp(again);
    add(1, 0, 0);
    if (++count < rounds) {
        add(1, 0, 0);
        leave(1);
    }
    return count;
}

int main(void)
{
    CHECK(locals(OPAQUE(int, 4), OPAQUE(int, 2)) == 10 && total == 21 + 19 + 21);
    CHECK(arrays(OPAQUE(int, 20)) == 3000);
    total = 0;
    CHECK(jumps(OPAQUE(int, 3)) == 3 && total == 6);
    return 0;
}
