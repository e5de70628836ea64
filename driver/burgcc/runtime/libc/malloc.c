/* The heap: first fit from a list of free blocks, kept in order of address so that neighbours
 * merge. It grows from the end of the program's data toward the stack. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include "hooks.h"

/* Stands before each block. */
struct block {
    _Alignas(max_align_t) size_t size; /* in bytes, this header included */
    struct block *next;                /* the next free block, if this one is free */
};

#define UNIT sizeof(struct block)
/* The heap leaves an eighth of the free memory for the stack to grow into, but no more than this. */
#define MOST_RESERVED (SIZE_MAX > 0xffff ? 0x10000 : 0x800)

struct block *__burg_free_blocks;
size_t __burg_heap_size;

static struct block *after(struct block *block, size_t bytes)
{
    return (struct block *)((char *)block + bytes);
}

static uintptr_t heap_end(void)
{
    uintptr_t start = (uintptr_t)__burg_heap_start;

    return start + -start % _Alignof(struct block) + __burg_heap_size;
}

static struct block *grow(size_t size)
{
    struct block *block = (struct block *)heap_end();
    uintptr_t stack = (uintptr_t)__builtin_frame_address(0);
    size_t reserve = (stack - (uintptr_t)__burg_heap_start) / 8;
    uintptr_t limit = stack - (reserve < MOST_RESERVED ? reserve : MOST_RESERVED);

    if (limit < (uintptr_t)block || size > limit - (uintptr_t)block)
        return NULL;
    __burg_heap_size += size;
    block->size = size;
    return block;
}

static struct block *reuse(size_t size)
{
    for (struct block **link = &__burg_free_blocks, *block; (block = *link); link = &block->next) {
        if (block->size < size)
            continue;
        *link = block->next;
        if (block->size - size >= UNIT) {
            *link = after(block, size);
            **link = (struct block){ block->size - size, block->next };
            block->size = size;
        }
        return block;
    }
    return NULL;
}

void *malloc(size_t bytes)
{
    struct block *block = NULL;

    if (bytes < SIZE_MAX - 2 * UNIT) {
        size_t size = (bytes + 2 * UNIT - 1) / UNIT * UNIT;

        block = reuse(size);
        if (!block)
            block = grow(size);
    }
    if (!block) {
        errno = ENOMEM;
        return NULL;
    }
    return block + 1;
}

void free(void *memory)
{
    if (!memory)
        return;

    struct block *block = (struct block *)memory - 1;
    struct block **link = &__burg_free_blocks;

    while (*link && after(*link, (*link)->size) < block)
        link = &(*link)->next;

    struct block *next = *link;

    if (next && after(next, next->size) == block) {
        next->size += block->size;
        block = next;
        next = next->next;
    }
    if (next == after(block, block->size)) {
        block->size += next->size;
        next = next->next;
    }
    block->next = next;
    *link = block;
    if ((uintptr_t)after(block, block->size) == heap_end()) {
        __burg_heap_size -= block->size;
        *link = NULL;
    }
}

void *calloc(size_t count, size_t size)
{
    size_t bytes = size && count > SIZE_MAX / size ? SIZE_MAX : count * size;
    void *memory = malloc(bytes);

    return memory ? memset(memory, 0, bytes) : NULL;
}

void *realloc(void *memory, size_t bytes)
{
    if (!memory)
        return malloc(bytes);

    size_t room = ((struct block *)memory - 1)->size - UNIT;

    if (bytes <= room)
        return memory;

    void *larger = malloc(bytes);

    if (larger) {
        memcpy(larger, memory, room);
        free(memory);
    }
    return larger;
}

void *aligned_alloc(size_t alignment, size_t bytes)
{
    if (alignment <= _Alignof(struct block))
        return malloc(bytes);

    size_t slack = alignment + UNIT;
    char *memory = malloc(bytes < SIZE_MAX - slack ? bytes + slack : SIZE_MAX);

    if (!memory)
        return NULL;

    /* What lies before the aligned address becomes a block of its own, and is given back. */
    size_t gap = UNIT + -((uintptr_t)memory + UNIT) % alignment;
    struct block *front = (struct block *)memory - 1;

    after(front, gap)->size = front->size - gap;
    front->size = gap;
    free(memory);
    return memory + gap;
}
