/* A call in tail position needs no spare register for its callee. */
#include "check.h"

#ifdef __i386__
#define IN_REGISTERS __attribute__((regparm(3)))
#else
#define IN_REGISTERS
#endif

IN_REGISTERS __attribute__((noinline)) int sum(int a, int b, int c) { return a + b + c; }
IN_REGISTERS int (*volatile hook)(int, int, int) = sum;

__attribute__((noinline)) int through_pointer(int x) { return hook(x, 2, 3); }
__attribute__((noinline)) int by_name(int x) { return sum(x, x, x); }

int main(void)
{
    CHECK(through_pointer(1) == 6 && by_name(OPAQUE(int, 2)) == 6);
    return 0;
}
