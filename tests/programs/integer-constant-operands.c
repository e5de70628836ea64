/* Checks that division, multiplication and shifts by a constant agree with the same by a variable. */
#include <limits.h>
#include "check.h"

#define BY(T, k)                                      \
    b = k;                                            \
    CHECK(a / (T)k == a / b && a % (T)k == a % b);    \
    CHECK((unsigned long)(T)(u * (T)k) == (unsigned long)(T)(u * b));

#define CONSTANTS(name, T, U, max)                                                    \
    APART void name(T a)                                                              \
    {                                                                                 \
        volatile T b;                                                                 \
        volatile int n;                                                               \
        U u = a;                                                                      \
                                                                                      \
        BY(T, 2) BY(T, 3) BY(T, 7) BY(T, 10) BY(T, 256) BY(T, -4) BY(T, -15) BY(T, max) \
        n = 1;                                                                        \
        CHECK(u << 1 == u << n && a >> 1 == a >> n);                                  \
        n = sizeof a * CHAR_BIT / 2;                                                  \
        CHECK(u << sizeof a * CHAR_BIT / 2 == u << n && a >> sizeof a * CHAR_BIT / 2 == a >> n); \
        n = sizeof a * CHAR_BIT - 1;                                                  \
        CHECK(u << (sizeof a * CHAR_BIT - 1) == u << n && a >> (sizeof a * CHAR_BIT - 1) == a >> n); \
    }
CONSTANTS(of_int, int, unsigned, INT_MAX)
CONSTANTS(of_unsigned, unsigned, unsigned, UINT_MAX)
CONSTANTS(of_long, long, unsigned long, LONG_MAX)
CONSTANTS(of_unsigned_long, unsigned long, unsigned long, ULONG_MAX)
CONSTANTS(of_long_long, long long, unsigned long long, LLONG_MAX)

int main(void)
{
    static const long long values[] = {
        0, 1, -1, 6, -6, 255, -256, 29999, INT_MAX, INT_MIN, LONG_MAX, LONG_MIN, LLONG_MAX, LLONG_MIN,
        0x123456789abcdef, -0xfedcba987654321,
    };

    for (unsigned i = 0; i < COUNT(values); i++) {
        of_int(values[i]);
        of_unsigned(values[i]);
        of_long(values[i]);
        of_unsigned_long(values[i]);
        of_long_long(values[i]);
    }
    return 0;
}
