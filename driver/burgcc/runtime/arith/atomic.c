/* Atomic operations for a bare machine that has no instructions for them. There is one processor,
 * so each only has to keep interrupts out, as the target says how. The compiler builds every other
 * operation from these. */
#include "modes.h"

#ifndef __linux__

#ifdef __BURG_MASK__
#if __BURG_MASK_BITS__ == 8
typedef unsigned char mask_state;
#else
typedef __UINTPTR_TYPE__ mask_state;
#endif
#define MASK    mask_state state; __asm__ volatile(__BURG_MASK__ : "=r"(state) : : "memory")
#define RESTORE __asm__ volatile(__BURG_RESTORE__ : : "r"(state) : "memory")
#else
#define MASK
#define RESTORE
#endif

/* The routines' own names are those of built-in functions, so they are given as assembler names. */
#define ROUTINES(octets, type)                                                         \
    type __burg_compare_and_swap_##octets(volatile type *, type, type)                 \
        __asm__("__sync_val_compare_and_swap_" #octets);                               \
    type __burg_load_##octets(volatile type *, int) __asm__("__atomic_load_" #octets); \
    void __burg_store_##octets(volatile type *, type, int)                             \
        __asm__("__atomic_store_" #octets);                                            \
                                                                                       \
    type __burg_compare_and_swap_##octets(volatile type *at, type expected, type new)  \
    {                                                                                  \
        MASK;                                                                          \
        type old = *at;                                                                \
        if (old == expected)                                                           \
            *at = new;                                                                 \
        RESTORE;                                                                       \
        return old;                                                                    \
    }                                                                                  \
                                                                                       \
    type __burg_load_##octets(volatile type *at, int order)                            \
    {                                                                                  \
        MASK;                                                                          \
        type value = *at;                                                              \
        RESTORE;                                                                       \
        return value;                                                                  \
    }                                                                                  \
                                                                                       \
    void __burg_store_##octets(volatile type *at, type value, int order)               \
    {                                                                                  \
        MASK;                                                                          \
        *at = value;                                                                   \
        RESTORE;                                                                       \
    }

#if __CHAR_BIT__ == 8
ROUTINES(1, unsigned char)
#endif
ROUTINES(2, unsigned_hi)
ROUTINES(4, unsigned_si)
ROUTINES(8, unsigned_di)
#ifdef __SIZEOF_INT128__
ROUTINES(16, unsigned_ti)
#endif

/* Objects of any other size. */
typedef __SIZE_TYPE__ size;
typedef volatile unsigned char *bytes;

void __burg_load(size, bytes, bytes, int) __asm__("__atomic_load");
void __burg_store(size, bytes, bytes, int) __asm__("__atomic_store");
void __burg_exchange(size, bytes, bytes, bytes, int) __asm__("__atomic_exchange");
_Bool __burg_compare_exchange(size, bytes, bytes, bytes, int, int) __asm__("__atomic_compare_exchange");

static inline void copy(size count, bytes to, bytes from)
{
    while (count-- > 0)
        *to++ = *from++;
}

void __burg_load(size count, bytes at, bytes result, int order)
{
    MASK;
    copy(count, result, at);
    RESTORE;
}

void __burg_store(size count, bytes at, bytes new, int order)
{
    MASK;
    copy(count, at, new);
    RESTORE;
}

void __burg_exchange(size count, bytes at, bytes new, bytes result, int order)
{
    MASK;
    while (count-- > 0) {
        unsigned char old = *at;

        *at++ = *new++;
        *result++ = old;
    }
    RESTORE;
}

_Bool __burg_compare_exchange(size count, bytes at, bytes expected, bytes new, int success, int failure)
{
    size same = 0;

    MASK;
    while (same < count && at[same] == expected[same])
        same++;
    if (same == count)
        copy(count, at, new);
    else
        copy(count, expected, at);
    RESTORE;
    return same == count;
}

#endif
