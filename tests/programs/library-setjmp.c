/* Checks that longjmp unwinds many frames and restores the registers that its callers keep values in. */
#include <setjmp.h>
#include "check.h"

static jmp_buf handler;

APART long descend(int depth, long a, long b, double c)
{
    if (depth == 0)
        longjmp(handler, 7);
    return depth < 0 ? 0 : descend(depth - 1, b + 1, a * 3, c + 1) * a + b * c;
}

APART int attempt(int depth)
{
    volatile int progress = 0;
    int unchanged = depth * 2;

    switch (setjmp(handler)) {
    case 0:
        progress = 1;
        descend(depth, 1, 2, 3);
        return -1;
    case 7:
        return progress + unchanged;
    default:
        return -2;
    }
}

int main(void)
{
    int a = OPAQUE(int, 1), b = a + 1, c = b * 2, total = 0;
    double real = a / 2.0;

    for (int depth = 0; depth < 20; depth++)
        total += attempt(depth) + a + b + c + (int)(real * 2);
    CHECK(total == 560);
    return 0;
}
