/* Blocks of memory. Copies and fills go a word at a time where the machine and alignment allow. */
#include <stdint.h>
#include <string.h>
#include "../arith/machine.h"

typedef uintptr_t __attribute__((may_alias)) word;

ALWAYS_INLINE _Bool aligned(const void *address)
{
    return !BY_OCTETS && (uintptr_t)address % sizeof(word) == 0;
}

/* Goes upward, which memmove and the compiler's copies of an object to itself rely on. */
static void copy_up(unsigned char *to, const unsigned char *from, size_t size)
{
    if (aligned(to) && aligned(from))
        for (; size >= sizeof(word); size -= sizeof(word), to += sizeof(word), from += sizeof(word))
            *(word *)to = *(const word *)from;
#if BY_PAGES
    unsigned char i = 0, last = size;

    for (size_t pages = size >> 8; pages != 0; pages--, to += 256, from += 256)
        do
            to[i] = from[i];
        while (++i != 0);
    for (; i != last; i++)
        to[i] = from[i];
#else
    for (const unsigned char *end = from + size; from != end;)
        *to++ = *from++;
#endif
}

void *memcpy(void *to, const void *from, size_t size)
{
    copy_up(to, from, size);
    return to;
}

void *mempcpy(void *to, const void *from, size_t size)
{
    return (char *)memcpy(to, from, size) + size;
}

void *memmove(void *to, const void *from, size_t size)
{
    if ((uintptr_t)to - (uintptr_t)from >= size) {
        copy_up(to, from, size);
    } else {
        const unsigned char *source = (const unsigned char *)from + size;

        for (unsigned char *at = (unsigned char *)to + size; source != from;)
            *--at = *--source;
    }
    return to;
}

void *memset(void *block, int value, size_t size)
{
    unsigned char *to = block;

    if (size >= 4 * sizeof(word) && aligned(to)) {
        for (size_t i = 0; i < sizeof(word); i++)
            to[i] = value;
        for (word pattern = *(word *)to; size >= sizeof(word); size -= sizeof(word), to += sizeof(word))
            *(word *)to = pattern;
    }
#if BY_PAGES
    unsigned char i = 0;

    for (size_t pages = size >> 8; pages != 0; pages--, to += 256)
        do
            to[i] = value;
        while (++i != 0);
    for (i = size; i != 0;)
        to[--i] = value;
#else
    for (unsigned char *end = to + size; to != end;)
        *to++ = value;
#endif
    return block;
}

int memcmp(const void *first, const void *second, size_t size)
{
    for (const unsigned char *a = first, *b = second, *end = a + size; a != end;) {
        unsigned char x = *a++, y = *b++;

        if (x != y)
            return sizeof(int) > 1 ? x - y : x < y ? -1 : 1;
    }
    return 0;
}

void *memchr(const void *block, int value, size_t size)
{
    for (const unsigned char *at = block; size--; at++)
        if (*at == (unsigned char)value)
            return (void *)at;
    return NULL;
}

int bcmp(const void *first, const void *second, size_t size)
{
    return memcmp(first, second, size);
}

void bcopy(const void *from, void *to, size_t size)
{
    memmove(to, from, size);
}

void bzero(void *block, size_t size)
{
    memset(block, 0, size);
}
