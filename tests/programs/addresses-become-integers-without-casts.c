/* An address in an index does not decide what is indexed, however it became an integer. */
#include <stdint.h>
#include <string.h>
#include "check.h"

char pool[16], marks[16];

static uintptr_t above(void *p, void *base) { return (uintptr_t)p - (uintptr_t)base; }

#define INDEXED(name, ...) \
    APART int name(char *table, int i, uintptr_t minus_pool) \
    { \
        uintptr_t address = ({ __VA_ARGS__; }); \
        marks[3] = 0; \
        table[address + minus_pool] = 1; \
        return marks[3]; \
    }
INDEXED(by_union, union { char *pointer; uintptr_t number; } both = { &pool[i] }; both.number)
INDEXED(by_copy, char *pointer = &pool[i]; uintptr_t number; memcpy(&number, &pointer, sizeof number); number)
INDEXED(by_difference, above(&pool[i], 0))

int main(void)
{
    char *table = OPAQUE(__typeof__(char *), marks);
    uintptr_t minus_pool = OPAQUE(uintptr_t, -(uintptr_t)pool);

    CHECK(by_union(table, OPAQUE(int, 3), minus_pool) == 1);
    CHECK(by_copy(table, OPAQUE(int, 3), minus_pool) == 1);
    CHECK(by_difference(table, OPAQUE(int, 3), minus_pool) == 1);
    return 0;
}
