// needs: machine linux built-in
/* A constant that is too large for an operand's immediate form goes in a register. */
#include "check.h"

#if defined __x86_64__ || defined __i386__
#define SHIFT "shll %b1,%0"
#define COUNT_IN "cI"
#elif defined __sparc__
#define SHIFT "sll %0,%1,%0"
#define COUNT_IN "rI"
#elif defined __m68k__
#define SHIFT "lsl.l %1,%0"
#define COUNT_IN "dI"
#define VALUE_IN "+d"
#else
#define SHIFT "sll %0,%0,%1"
#define COUNT_IN "rI"
#endif

#ifndef VALUE_IN
#define VALUE_IN "+r"
#endif

int main(void)
{
    unsigned bits = 3;

    /* Each of these machines reads only the low bits of a count. */
    __asm__(SHIFT : VALUE_IN(bits) : COUNT_IN(0x10002) : "cc");
    CHECK(bits == 12);
    return 0;
}
