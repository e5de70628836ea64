// needs: int128
/* Checks 128-bit arithmetic, and such values as arguments beyond the registers. */
#include "check.h"

typedef unsigned __int128 u128;
#define JOIN(high, low) ((u128)(high) << 64 | (low))

APART u128 last(int a, u128 b, int c, u128 d, int e, u128 f) { return a + b + c + d + e + f; }

int main(void)
{
    volatile u128 a = JOIN(0x0123456789abcdef, 0xfedcba9876543210), b = JOIN(1, 3);
    volatile __int128 negative = -a;

    CHECK(a + a == JOIN(0x02468acf13579bdf, 0xfdb97530eca86420) && a - b == JOIN(0x0123456789abcdee, 0xfedcba987654320d));
    CHECK(a * b == JOIN(0x02468acf13579bdf, 0xfc962fc962fc9630));
    CHECK(a / b == 0x0123456789abcdef && a % b == 0xfb72ea61d950c843);
    CHECK(negative / 10 * 10 + negative % 10 == negative && negative % 10 <= 0);
    CHECK(a << OPAQUE(int, 68) == JOIN(0xedcba98765432100, 0) && negative >> OPAQUE(int, 124) == -1);
    CHECK(b < a && negative < (__int128)b && (u128)negative > a);
    CHECK((double)b == 0x1p64 && (u128)OPAQUE(double, 0x1.8p100) == (u128)3 << 99);
    CHECK((__int128)OPAQUE(float, -0x1p90f) == -((__int128)1 << 90));
    CHECK(last(1, a, 2, b, 3, negative) == JOIN(1, 9));
    return 0;
}
