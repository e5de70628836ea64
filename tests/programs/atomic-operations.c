// needs: atomics
/* Checks each atomic operation at each width, and that narrow ones leave their neighbours alone. */
#include <stdatomic.h>
#include "check.h"

#define OPERATIONS(name, T)                                                                  \
    APART void name(void)                                                                    \
    {                                                                                        \
        static _Atomic T cells[3] = { 1, 2, 3 };                                             \
        _Atomic T *cell = &cells[OPAQUE(int, 1)];                                            \
        T expected = 0;                                                                      \
                                                                                             \
        CHECK(atomic_fetch_sub(cell, 3) == 2 && atomic_load(cell) == (T)-1);                 \
        CHECK(atomic_fetch_and(cell, 12) == (T)-1 && atomic_exchange(cell, 5) == 12);        \
        CHECK(!atomic_compare_exchange_strong(cell, &expected, 6) && expected == 5);         \
        CHECK(atomic_compare_exchange_strong(cell, &expected, 6) && (*cell *= 7) == 42);     \
        CHECK((*cell)++ == 42 && cells[0] == 1 && cells[1] == 43 && cells[2] == 3);          \
    }
OPERATIONS(chars, signed char)
OPERATIONS(shorts, unsigned short)
OPERATIONS(longs, long)
OPERATIONS(wides, unsigned long long)

int main(void)
{
    atomic_flag flag = ATOMIC_FLAG_INIT;

    chars(), shorts(), longs(), wides();
    atomic_thread_fence(memory_order_seq_cst);
    CHECK(!atomic_flag_test_and_set(&flag) && atomic_flag_test_and_set(&flag));
    return 0;
}
