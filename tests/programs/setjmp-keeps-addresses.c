/* The addresses of a structure parameter and result outlive a path that has no more use for them. */
#include <setjmp.h>
#include "check.h"

struct row { int cells[10]; };

static jmp_buf env;
static volatile int calls, total;

APART int next(void)
{
    return ++calls;
}

#define FOUR(rest) (next() + (next() + (next() + (next() + rest))))

APART struct row after_jump(struct row row)
{
    if (setjmp(env))
        return row;
    total = FOUR(FOUR(FOUR(FOUR(FOUR(0)))));
    longjmp(env, 1);
}

int main(void)
{
    struct row row = { { 1, 2, 3, 4 } };

    CHECK(after_jump(row).cells[3] == 4);
    CHECK(total == 210);
    return 0;
}
