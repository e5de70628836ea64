// needs: int32 byte8 atomics
/* _Atomic objects that are not plain integers, and the builtins that work through pointers. */
#include "check.h"

struct pair { short a, b; };

static _Atomic float real = 1.5f;
static _Atomic struct pair pair;
static _Atomic _Bool flag;
static int list[4];
static int *_Atomic cursor = list;

int main(void)
{
    struct pair plain = { 1, 2 }, wanted = { 1, 3 }, fresh = { 5, 6 }, seen;
    int *pointer = list;
    unsigned bits = 12;

    CHECK((real *= 4) == 6 && real++ == 6 && real == 7);
    CHECK(!flag++ && flag++ && flag == 1);
    CHECK((cursor += 3) == list + 3 && cursor-- == list + 3 && cursor == list + 2);
    seen = pair = plain;
    CHECK(seen.b == 2);
    CHECK(!__atomic_compare_exchange(&pair, &wanted, &fresh, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) && wanted.b == 2);
    CHECK(__atomic_compare_exchange(&pair, &wanted, &fresh, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
    __atomic_exchange(&pair, &plain, &seen, __ATOMIC_ACQ_REL);
    CHECK(seen.a == 5);
    __atomic_load(&pair, &seen, __ATOMIC_ACQUIRE);
    CHECK(seen.a == 1);
    CHECK(__atomic_add_fetch(&pointer, sizeof(int), __ATOMIC_RELAXED) == list + 1);
    CHECK(__atomic_fetch_nand(&bits, 6, __ATOMIC_RELAXED) == 12 && bits == ~4u);
    CHECK(__sync_val_compare_and_swap(&pointer, list + 1, list) == list + 1 && pointer == list);
    return 0;
}
