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

/* Wider objects share one lock, so they are not for signal handlers or for memory that several
 * processes map. */
volatile unsigned_si __burg_atomic_lock;

static void lock(void)
{
    while (__sync_val_compare_and_swap(&__burg_atomic_lock, 0, 1) != 0)
        continue;
}

static void unlock(void)
{
    __sync_val_compare_and_swap(&__burg_atomic_lock, 1, 0);
}

#else

/* A bare machine has one processor, and the runtime enables no interrupts. */
static void lock(void) {}
static void unlock(void) {}

void synchronize(void) __asm__("__sync_synchronize");
void synchronize(void) {}

#endif

#define SWAP_UNDER_LOCK(octets, type)                                      \
    DECLARE_SWAP(octets, type);                                            \
    type SWAP(octets)(volatile type *object, type expected, type desired)  \
    {                                                                      \
        lock();                                                            \
        type old = *object;                                                \
        if (old == expected)                                               \
            *object = desired;                                             \
        unlock();                                                          \
        return old;                                                        \
    }

#ifndef __linux__
#if __CHAR_BIT__ == 8
SWAP_UNDER_LOCK(1, unsigned char)
#endif
SWAP_UNDER_LOCK(2, unsigned_hi)
SWAP_UNDER_LOCK(4, unsigned_si)
#endif
SWAP_UNDER_LOCK(8, unsigned_di)
#ifdef __SIZEOF_INT128__
SWAP_UNDER_LOCK(16, unsigned_ti)
#endif
