/* Blocks of memory. Copies and fills go a word at a time where alignment allows. */
#include <stdint.h>
#include <string.h>

typedef uintptr_t __attribute__((may_alias)) word;

static int aligned(const void *address)
{
    return (uintptr_t)address % sizeof(word) == 0;
}

/* Goes upward, which memmove and the compiler's copies of an object to itself rely on. */
static void copy_up(unsigned char *to, const unsigned char *from, size_t size)
{
    if (aligned(to) && aligned(from))
        for (; size >= sizeof(word); size -= sizeof(word), to += sizeof(word), from += sizeof(word))
            *(word *)to = *(const word *)from;
    while (size--)
        *to++ = *from++;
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
    if ((uintptr_t)to - (uintptr_t)from >= size)
        copy_up(to, from, size);
    else
        while (size--)
            ((unsigned char *)to)[size] = ((const unsigned char *)from)[size];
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
    while (size--)
        *to++ = value;
    return block;
}

int memcmp(const void *first, const void *second, size_t size)
{
    for (const unsigned char *a = first, *b = second; size--; a++, b++)
        if (*a != *b)
            return *a < *b ? -1 : 1;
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
