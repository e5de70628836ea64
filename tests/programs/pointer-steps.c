/* Checks accesses beside a step of their own pointer, and tests beside a step of their counter,
 * which some machines do in one instruction. */
#include "check.h"

#define WALKS(name, T)                                                                  \
    APART T *name##_reverse(T *to, const T *from, const T *end)                         \
    {                                                                                   \
        while (from != end)                                                             \
            *--to = *from++;                                                            \
        return to;                                                                      \
    }                                                                                   \
    APART const T *name##_two_alike(const T *p)                                         \
    {                                                                                   \
        while (*p++ && *p++) {}                                                         \
        return p;                                                                       \
    }                                                                                   \
    APART void name##_double(T *p, T *end)                                              \
    {                                                                                   \
        for (; p != end; p++)                                                           \
            *p += *p;                                                                   \
    }                                                                                   \
    APART int name##_store_then_test_next(T *p, T value)                                \
    {                                                                                   \
        int count = 0;                                                                  \
        do                                                                              \
            *p++ = value, count++;                                                      \
        while (*p);                                                                     \
        return count;                                                                   \
    }                                                                                   \
    APART void name(void)                                                               \
    {                                                                                   \
        T from[] = { 1, 2, 3, 0, 5 }, to[5];                                            \
                                                                                        \
        CHECK(name##_reverse(to + 5, from, from + 5) == to && to[0] == 5 && to[4] == 1); \
        CHECK(name##_two_alike(from) == from + 4 && name##_two_alike(to) == to + 2);    \
        name##_double(to, to + 4);                                                      \
        CHECK(to[0] == 10 && to[3] == 4 && to[4] == 1);                                 \
        CHECK(name##_store_then_test_next(from, 0) == 3 && from[2] == 0 && from[4] == 5); \
    }
WALKS(chars, char)
WALKS(shorts, short)
WALKS(longs, long)
WALKS(floats, float)
WALKS(doubles, double)

/* The count of a shift may be read as a byte, and the pointer must still go on by a whole int. */
APART unsigned shift_by_each(unsigned value, const int *count, const int *end)
{
    while (count != end)
        value <<= *count++;
    return value;
}

static volatile int last;

#define COUNTER(name, step, test) \
    APART int name(int i, int n) { do last = i; while ((i += step) test); return i; }
COUNTER(up_to, 1, < n)
COUNTER(up_through, 1, <= n)
COUNTER(by_four, 4, < 20)
COUNTER(down_to_zero, -1, > 0)
COUNTER(down_past_zero, -1, >= 0)
COUNTER(down_by_two, -2, > 5)
COUNTER(down_through, -2, >= n)

int first, second;

APART void old_value(void) { first = second++; }

int main(void)
{
    static const int counts[] = { 1, 2, 3 };

    chars(), shorts(), longs(), floats(), doubles();
    CHECK(shift_by_each(OPAQUE(int, 1), counts, counts + OPAQUE(int, 3)) == 64);
    CHECK(up_to(OPAQUE(int, -3), OPAQUE(int, 4)) == 4 && up_through(OPAQUE(int, 0), OPAQUE(int, 4)) == 5);
    CHECK(by_four(OPAQUE(int, 0), 0) == 20 && by_four(OPAQUE(int, 3), 0) == 23);
    CHECK(down_to_zero(OPAQUE(int, 3), 0) == 0 && down_past_zero(OPAQUE(int, 3), 0) == -1);
    CHECK(down_by_two(OPAQUE(int, 9), 0) == 5 && down_by_two(OPAQUE(int, 10), 0) == 4);
    CHECK(down_through(OPAQUE(int, 9), OPAQUE(int, 5)) == 3 && last == 5);
    second = 7;
    old_value();
    CHECK(first == 7 && second == 8);
    return 0;
}
