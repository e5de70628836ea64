// needs: linux machine
/* On the i386 the callee pops its arguments; elsewhere the attribute means nothing. */
#include "check.h"

#ifdef __i386__
#define POPS __attribute__((stdcall, noinline))
#define POINTER __attribute__((stdcall))
_Static_assert(__alignof__(double) == 8 && _Alignof(double) == 4, "GCC's two alignments");
#else
#define POPS __attribute__((noinline))
#define POINTER
#endif

struct triple { int a, b, c; };

POPS int weigh(int a, long long b, char c) { return a + 10 * (int)b + 100 * c; }
POPS struct triple spread(int a) { return (struct triple){ a, a + 1, a + 2 }; }
POPS int forward(int a) { return weigh(a, 2, 3); }

static int low_word(long long wide)
{
    int low;

    __asm__("" : "=r"(low) : "0"(wide));
    return low;
}

int main(void)
{
    POINTER int (*volatile through)(int, long long, char) = weigh;
    int sum = 0;

    for (int i = 0; i < 1000; i++)
        sum += through(1, 2, 3) + spread(i).c - i + forward(1);
    CHECK(sum == 644000);
    CHECK(low_word(OPAQUE(long long, 0x1234567800000007)) == 7);
    return 0;
}
