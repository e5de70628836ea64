/* The overflow builtins judge the exact result, whatever the three types are. */
#include <limits.h>
#include "check.h"

#define GIVES(op, a, b, type, overflows, value) do { \
        type result; \
        CHECK(__builtin_##op##_overflow(OPAQUE(__typeof__(a), a), OPAQUE(__typeof__(b), b), &result) == overflows); \
        CHECK(result == (type)(value)); \
        _Static_assert(__builtin_##op##_overflow_p(a, b, (type)0) == overflows, ""); \
    } while (0)

int main(void)
{
    unsigned long typed;

    GIVES(add, INT_MAX, 1, int, 1, INT_MIN);
    GIVES(add, INT_MAX, 1, unsigned, 0, INT_MAX + 1u);
    GIVES(add, INT_MIN, -1, long long, 0, INT_MIN - 1LL);
    GIVES(add, -1, 0u, unsigned, 1, UINT_MAX);
    GIVES(add, ULLONG_MAX, -1, unsigned long long, 0, ULLONG_MAX - 1);
    GIVES(add, ULLONG_MAX, LLONG_MIN, long long, 0, LLONG_MAX);
    GIVES(add, ULLONG_MAX, 1, unsigned long long, 1, 0);
    GIVES(add, LLONG_MIN, LLONG_MIN, long long, 1, 0);
    GIVES(sub, 0u, 1u, int, 0, -1);
    GIVES(sub, 0u, 1u, unsigned, 1, UINT_MAX);
    GIVES(sub, 0, LLONG_MIN, unsigned long long, 0, LLONG_MAX + 1ULL);
    GIVES(sub, LLONG_MIN, 1, long long, 1, LLONG_MAX);
    GIVES(sub, -1, ULLONG_MAX, long long, 1, 0);
    GIVES(sub, SCHAR_MIN + 1, 1, signed char, 0, SCHAR_MIN);
    GIVES(mul, INT_MIN, -1, int, 1, INT_MIN);
    GIVES(mul, LLONG_MIN, -1, unsigned long long, 0, LLONG_MAX + 1ULL);
    GIVES(mul, LLONG_MAX + 1ULL, -1, long long, 0, LLONG_MIN);
    GIVES(mul, -5, 0, unsigned, 0, 0);
    GIVES(mul, -5, 1, unsigned, 1, -5);
    GIVES(mul, 0x100000000, 0x100000000, long long, 1, 0);
    GIVES(mul, UCHAR_MAX + 0L, 2, unsigned char, 1, UCHAR_MAX - 1);
    CHECK(__builtin_uaddl_overflow(-1, 2, &typed) && typed == 1);
    return 0;
}
