/* Compare-and-swap for a bare machine that has no instruction for it. The compiler builds every
 * other atomic operation from it. There is one processor, and the runtime enables no interrupts. */
#include "modes.h"

#ifndef __linux__

/* The routines' own names are those of built-in functions, so they are given as assembler names. */
#define SWAP(octets, type)                                                             \
    type __burg_compare_and_swap_##octets(volatile type *, type, type)                 \
        __asm__("__sync_val_compare_and_swap_" #octets);                               \
    type __burg_compare_and_swap_##octets(volatile type *at, type expected, type new)  \
    {                                                                                  \
        type old = *at;                                                                \
        if (old == expected)                                                           \
            *at = new;                                                                 \
        return old;                                                                    \
    }

#if __CHAR_BIT__ == 8
SWAP(1, unsigned char)
#endif
SWAP(2, unsigned_hi)
SWAP(4, unsigned_si)
SWAP(8, unsigned_di)
#ifdef __SIZEOF_INT128__
SWAP(16, unsigned_ti)
#endif

#endif
