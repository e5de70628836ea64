/* Checks that blocks of the heap stay apart and are used again, and qsort and bsearch. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include "check.h"

static unsigned state = 1;

static unsigned next(void)
{
    state = (state * 25173 + 13849) & 0xffff;
    return state >> 4;
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* In all it allocates several times the memory of a small machine. */
APART void churn(void)
{
    static struct { char *bytes; unsigned size; } blocks[16];

    for (int round = 0; round < 1500; round++) {
        unsigned n = next() % 16, size = 1 + next() % 400;

        for (unsigned i = 0; i < blocks[n].size; i += 7)
            CHECK(blocks[n].bytes[i] == (char)n);
        if (round % 4 == 0) {
            blocks[n].bytes = realloc(blocks[n].bytes, size);
            CHECK(blocks[n].size == 0 || blocks[n].bytes[0] == (char)n);
        } else {
            free(blocks[n].bytes);
            blocks[n].bytes = round % 4 == 1 ? aligned_alloc(64, size = (size + 63) & ~63u) : calloc(size, 1);
            CHECK(round % 4 == 1 ? (uintptr_t)blocks[n].bytes % 64 == 0 : blocks[n].bytes[size - 1] == 0);
        }
        CHECK(blocks[n].bytes && (uintptr_t)blocks[n].bytes % _Alignof(max_align_t) == 0);
        memset(blocks[n].bytes, n, blocks[n].size = size);
    }
}

int main(void)
{
    void *volatile too_much = calloc(OPAQUE(size_t, SIZE_MAX / 2), 4);

    CHECK(!too_much);
    churn();
    for (int count = 0; count < 40; count += 1 + count / 4) {
        int list[40], total = 0, absent = -1;

        for (int i = 0; i < count; i++)
            total += list[i] = next() % 50;
        qsort(list, count, sizeof *list, ascending);
        for (int i = 0; i < count; total -= list[i++]) {
            CHECK(i == 0 || list[i - 1] <= list[i]);
            CHECK(*(int *)bsearch(&list[i], list, count, sizeof *list, ascending) == list[i]);
        }
        CHECK(total == 0 && !bsearch(&absent, list, count, sizeof *list, ascending));
    }
    return 0;
}
