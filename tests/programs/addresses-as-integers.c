/* An address that has been an integer may lead to any object, and an equal address is not the same. */
#include <stdint.h>
#include "check.h"

char pool[16], marks[16];
int first[2], second[2];

APART int as_index(char *table, int i, uintptr_t minus_pool)
{
    marks[3] = 0;
    table[(uintptr_t)&pool[i] + minus_pool] = 1;
    return marks[3];
}

static uintptr_t number(void *p) { return (uintptr_t)p; }

APART int relocated(uintptr_t distance)
{
    marks[0] = 0;
    *(char *)(number(pool) + distance) = 2;
    return marks[0];
}

APART int between_locals(void)
{
    char near[4] = { 0 }, far[4] = { 0 };
    uintptr_t distance = OPAQUE(uintptr_t, (uintptr_t)far - (uintptr_t)near);

    far[1] = 1;
    *(char *)((uintptr_t)near + distance + 1) = 3;
    return far[1] + near[1];
}

/* Each gives 2 if the second array follows the first, or does not. */
#define NEIGHBOURS(name, a, b) \
    APART int name##_chosen(int i) \
    { \
        int *p = a + i, *r = p == b ? b : p; \
        if (OPAQUE(__typeof__(int *), a + 2) != b) \
            return 2; \
        b[0] = 1; \
        *r = 2; \
        return b[0]; \
    } \
    APART int name##_compared(void) \
    { \
        uintptr_t end = (uintptr_t)(a + 2); \
        if (end != (uintptr_t)b) \
            return 2; \
        b[0] = 1; \
        *(int *)end = 2; \
        return b[0]; \
    }
NEIGHBOURS(up, first, second)
NEIGHBOURS(down, second, first)

int main(void)
{
    CHECK(as_index(OPAQUE(__typeof__(char *), marks), OPAQUE(int, 3), OPAQUE(uintptr_t, -(uintptr_t)pool)) == 1);
    CHECK(relocated(OPAQUE(uintptr_t, (uintptr_t)marks - (uintptr_t)pool)) == 2);
    CHECK(between_locals() == 3);
    CHECK(up_chosen(OPAQUE(int, 2)) == 2 && down_chosen(OPAQUE(int, 2)) == 2);
    CHECK(up_compared() == 2 && down_compared() == 2);
    return 0;
}
