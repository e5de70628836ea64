// needs: linux exceptions machine
// flags: -funwind-tables
/* Two paths that have pushed different amounts end in the same instructions. */
#include "check.h"

int _Unwind_Backtrace(int (*)(void *, void *), void *);
static volatile int frames, sink;

static int count(void *context, void *argument) { return ++frames > 20; }
APART void three(int a, int b, int c) { sink = a + b + c; }
APART void one(int a) { sink = a; }

APART _Noreturn void end(int a, int b, int c, ...)
{
    _Unwind_Backtrace(count, 0);
    exit(frames < 3 || frames > 10);
}

APART int choose(int k)
{
    if (k == 1)
        three(1, 2, 3), end(4, 5, 6);
    if (k == 2)
        one(1), end(4, 5, 6, 7);
    return k;
}

int main(void) { return choose(OPAQUE(int, 1)) + 1; }
