/* Where frames are static, no two functions that are active together share one. */
#include <setjmp.h>
#include <stdlib.h>
#include "check.h"

/* Fills a frame, does something, and checks the frame. */
#define KEEPING(seed, work) \
    volatile char own[6]; \
    for (int i = 0; i < 6; i++) \
        own[i] = (seed) + i; \
    work; \
    for (int i = 0; i < 6; i++) \
        CHECK(own[i] == (seed) + i)

APART void leaf(void) { KEEPING(10, ); }
APART void middle(void) { KEEPING(20, leaf()); }
APART void both(void) { KEEPING(30, leaf(); middle()); }

APART void odd(int n);
APART void even(int n) { KEEPING(40 + n, if (n) odd(n - 1); leaf()); }
APART void odd(int n) { KEEPING(50 + n, even(n - 1)); }

static void (*volatile hook)(int);
APART void through_pointer(int n) { KEEPING(60 + n, if (n) hook(n - 1)); }

static int compare(const void *a, const void *b) { KEEPING(70, both()); return *(const int *)a - *(const int *)b; }
APART void sorting(void)
{
    int list[] = { 3, 1, 2 };

    KEEPING(80, qsort(list, 3, sizeof *list, compare));
    CHECK(list[0] == 1 && list[1] == 2 && list[2] == 3);
}

static jmp_buf back;
APART void leaving(void) { KEEPING(90, longjmp(back, 1)); }
APART void returning_twice(void) { KEEPING(100, if (!setjmp(back)) leaving(); both()); }

/* The compiler's own calls count too. */
APART void dividing(void) { KEEPING(110, CHECK(OPAQUE(long long, 1LL << 40) / OPAQUE(long long, 1LL << 38) == 4)); }

int main(void)
{
    hook = through_pointer;
    KEEPING(1, both(); even(4); hook(3); sorting(); returning_twice(); dividing());
    return 0;
}
