/* Checks each integer operator at each type against its definition, on the values at the edges. */
#include <limits.h>
#include "check.h"

typedef unsigned long long wide;

APART wide multiply_by_adding(wide a, wide b)
{
    wide product = 0;

    for (; b; b >>= 1, a += a)
        if (b & 1)
            product += a;
    return product;
}

#define OPERATORS(name, T, U, max)                                                      \
    APART void name(void)                                                               \
    {                                                                                   \
        static const volatile T values[] = { 0, 1, 7, 100, max / 3, max, (T)~(T)max, (T)-9, (T)-1 }; \
                                                                                        \
        for (unsigned i = 0; i < COUNT(values); i++)                                    \
            for (unsigned j = 0; j < COUNT(values); j++) {                              \
                T a = values[i], b = values[j];                                         \
                                                                                        \
                CHECK((U)(1u * (U)a * (U)b) == (U)multiply_by_adding((U)a, (U)b));      \
                CHECK((U)((U)(a ^ b) + 2u * (U)(a & b)) == (U)((U)a + (U)b));           \
                CHECK((U)((U)(a | b) - (U)(a & ~b)) == (U)b);                           \
                CHECK((a < b) + (a == b) + (a > b) == 1 && (a <= b) == !(a > b));       \
                CHECK(((T)-1 < 0 ? (long long)a < (long long)b : (wide)a < (wide)b) == (a < b)); \
                CHECK(((T)-(1u * (U)a) < 0) == ((T)multiply_by_adding((U)a, (U)-1) < 0)); \
                if (b == 0 || (b < 0 && b == (T)-1))                                    \
                    continue;                                                           \
                T quotient = a / b, rest = a % b;                                       \
                CHECK((T)(multiply_by_adding(quotient, b) + rest) == a);                \
                CHECK(rest == 0 || (rest < 0) == (a < 0));                              \
                CHECK((rest < 0 ? -(wide)rest : (wide)rest) < (b < 0 ? -(wide)b : (wide)b)); \
            }                                                                           \
    }
OPERATORS(signed_chars, signed char, unsigned char, SCHAR_MAX)
OPERATORS(unsigned_chars, unsigned char, unsigned char, UCHAR_MAX)
OPERATORS(shorts, short, unsigned short, SHRT_MAX)
OPERATORS(ints, int, unsigned, INT_MAX)
OPERATORS(unsigneds, unsigned, unsigned, UINT_MAX)
OPERATORS(longs, long, unsigned long, LONG_MAX)
OPERATORS(unsigned_longs, unsigned long, unsigned long, ULONG_MAX)
OPERATORS(long_longs, long long, wide, LLONG_MAX)
OPERATORS(wides, wide, wide, ULLONG_MAX)

int main(void)
{
    signed_chars(), unsigned_chars(), shorts(), ints(), unsigneds();
    longs(), unsigned_longs(), long_longs(), wides();
    return 0;
}
