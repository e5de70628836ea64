/* Compare-and-swap at the widths for which the machine has no instruction. The compiler builds
 * every other atomic operation from it. The routines' own names are those of built-in functions,
 * so they are given as assembler names. */
#include "modes.h"

#define SWAP(octets) __burg_compare_and_swap_##octets
#define DECLARE_SWAP(octets, type) \
    type SWAP(octets)(volatile type *, type, type) __asm__("__sync_val_compare_and_swap_" #octets)

#ifdef __linux__

/* Every Linux machine can swap 32 bits. A narrower object is swapped within its word. */
#define SWAP_WITHIN_WORD(octets, type)                                              \
    DECLARE_SWAP(octets, type);                                                     \
    type SWAP(octets)(volatile type *object, type expected, type desired)           \
    {                                                                               \
        unsigned offset = (__UINTPTR_TYPE__)object & 3;                             \
        volatile unsigned_si *word = (volatile void *)((volatile char *)object - offset); \
        union { unsigned_si word; type parts[4 / octets]; } old, new;               \
                                                                                    \
        for (;;) {                                                                  \
            new.word = old.word = *word;                                            \
            if (old.parts[offset / octets] == expected)                             \
                new.parts[offset / octets] = desired;                               \
            if (__sync_val_compare_and_swap(word, old.word, new.word) == old.word)  \
                return old.parts[offset / octets];                                  \
        }                                                                           \
    }
SWAP_WITHIN_WORD(1, unsigned char)
SWAP_WITHIN_WORD(2, unsigned_hi)

#else

/* A bare machine has one processor, and the runtime enables no interrupts. */
#define SWAP_PLAINLY(octets, type)                                         \
    DECLARE_SWAP(octets, type);                                            \
    type SWAP(octets)(volatile type *object, type expected, type desired)  \
    {                                                                      \
        type old = *object;                                                \
        if (old == expected)                                               \
            *object = desired;                                             \
        return old;                                                        \
    }

#if __CHAR_BIT__ == 8
SWAP_PLAINLY(1, unsigned char)
#endif
SWAP_PLAINLY(2, unsigned_hi)
SWAP_PLAINLY(4, unsigned_si)
SWAP_PLAINLY(8, unsigned_di)
#ifdef __SIZEOF_INT128__
SWAP_PLAINLY(16, unsigned_ti)
#endif

#endif
