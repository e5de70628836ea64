// needs: int32
/* Checks the second return of setjmp in each context that the standard allows. */
#include <setjmp.h>

static jmp_buf env;
static volatile int visits;

/* Uses some stack and some registers on the way to the jump. */
static __attribute__((noinline)) int leap(int depth, int value)
{
    volatile int litter[8];

    for (int i = 0; i < 8; i++)
        litter[i] = -1;
    if (depth == 0)
        longjmp(env, value);
    return depth < 0 ? 0 : leap(depth - 1, value) + litter[depth & 7];
}

int main(void)
{
    visits = 0;
    if (setjmp(env) != 4) {
        if (++visits > 4) return 1;
        leap(3, visits);
    }
    if (visits != 4) return 2;

    visits = 0;
    if (3 > setjmp(env)) {
        if (++visits > 3) return 3;
        leap(12, visits);
    }
    if (visits != 3) return 4;

    visits = 0;
    if (!setjmp(env)) {
        if (++visits > 1) return 5;
        leap(1, 0); /* zero arrives as one */
    }

    visits = 0;
    switch (setjmp(env)) {
    case 0: visits += 1; leap(2, -7); break;
    case -7: visits += 10; leap(2, 70000); break;
    case 70000: visits += 100; leap(2, 0); break;
    case 1: visits += 1000; break;
    default: return 6;
    }
    if (visits != 1111) return 7;

    visits = 0;
    while (setjmp(env) < 2) {
        if (++visits > 2) return 8;
        leap(0, visits);
    }
    if (visits != 2) return 9;

    visits = 0;
    (void)setjmp(env);
    if (++visits < 3) leap(5, 1);
    if (visits != 3) return 10;
    return 0;
}
