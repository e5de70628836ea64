// needs: atomics
/* Each operation gives the same values at every width and with every order. */
#include "check.h"

#define WITH(type, load, store, both) {                                              \
    static _Alignas(sizeof(type)) type cells[3] = { 11, 0, 13 };                     \
    static const _Alignas(sizeof(type)) type fixed = (type)0x1122334455667788;       \
    type *cell = cells + OPAQUE(int, 1), top = (type)1 << (sizeof(type) * __CHAR_BIT__ - 1), seen = 1; \
    CHECK(__atomic_load_n(&fixed + OPAQUE(int, 0), load) == (type)0x1122334455667788); \
    __atomic_store_n(cell, top - 1, store);                                          \
    CHECK(__atomic_fetch_add(cell, 2, both) == top - 1);                             \
    CHECK(__atomic_sub_fetch(cell, 3, both) == top - 2);                             \
    CHECK(__atomic_fetch_and(cell, 6, both) == top - 2);                             \
    CHECK(__atomic_or_fetch(cell, top, both) == top + 6);                            \
    CHECK(__atomic_xor_fetch(cell, 3, both) == top + 5);                             \
    CHECK(__atomic_exchange_n(cell, 9, both) == top + 5);                            \
    CHECK(!__atomic_compare_exchange_n(cell, &seen, top, 0, both, load) && seen == 9); \
    CHECK(__atomic_compare_exchange_n(cell, &seen, top, 0, both, load));             \
    __atomic_thread_fence(both);                                                     \
    CHECK(*cell == top && cells[0] == 11 && cells[2] == 13);                         \
}

#define AT(name, type)                                                    \
    APART void name(void)                                                 \
    {                                                                     \
        WITH(type, __ATOMIC_RELAXED, __ATOMIC_RELAXED, __ATOMIC_RELAXED)  \
        WITH(type, __ATOMIC_ACQUIRE, __ATOMIC_RELEASE, __ATOMIC_ACQ_REL)  \
        WITH(type, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST, OPAQUE(int, __ATOMIC_SEQ_CST)) \
    }

AT(bytes, unsigned char)
AT(shorts, unsigned short)
AT(longs, unsigned long)
AT(long_longs, unsigned long long)

int main(void)
{
    static _Atomic int count = __INT_MAX__;
    static _Atomic _Bool truth = 1;
    static _Atomic signed char small = -3;
    static long row[4], *_Atomic next = row;

    bytes(), shorts(), longs(), long_longs();
    CHECK(++count == -__INT_MAX__ - 1 && count-- < 0 && count == __INT_MAX__);
    CHECK((truth += 1) == 1 && (truth ^= 2) == 1 && truth == 1);
    CHECK((small += 1.5) == -1 && (small -= 300L) == (signed char)-301 && (small |= 64) == (signed char)(-301 | 64));
    CHECK((next += 3) == row + 3 && next-- == row + 3 && next == row + 2);
    return 0;
}
