/* An array made after setjmp must not cover what longjmp needs, such as a saved register window. */
#include <setjmp.h>
#include "check.h"

static jmp_buf target;
static volatile int length = 100;

static __attribute__((noinline)) void fill_and_leave(volatile char *bytes, int count, int depth) {
    for (int i = 0; i < count; i++)
        bytes[i] = 0;
    if (depth == 0)
        longjmp(target, 1);
    fill_and_leave(bytes, count, depth - 1);
    bytes[0] = 1;
}

static __attribute__((noinline)) int survive(int given, int depth) {
    volatile int kept = given;
    if (!setjmp(target)) {
        volatile char bytes[length];
        fill_and_leave(bytes, length, depth);
    }
    return kept + given;
}

int main(void) {
    CHECK(survive(21, 0) == 42);
    CHECK(survive(4, 20) == 8);
    return 0;
}
