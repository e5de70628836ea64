/* Checks carries, borrows, comparisons and shifts across each word boundary of the wide integers. */
#include "check.h"

typedef unsigned long long wide;

APART wide add(wide a, wide b) { return a + b; }
APART wide subtract(wide a, wide b) { return a - b; }
APART wide negate(wide a) { return -a; }
APART int below(wide a, wide b) { return a < b; }
APART int less(long long a, long long b) { return a < b; }
APART wide product(unsigned long a, unsigned long b) { return (wide)a * b; }
APART long long signed_product(long a, long b) { return (long long)a * b; }

int main(void)
{
    wide bit = 1, ones = 0, counter;

    for (int n = 0; n < 64; n++, ones |= bit, bit *= 2) {
        CHECK(add(ones, 1) == bit && subtract(bit, 1) == ones && negate(bit) == ~ones);
        CHECK(below(ones, bit) && !below(bit, ones) && !below(bit, bit) && less(~ones, ones));
        CHECK(OPAQUE(wide, 1) << n == bit && bit >> n == 1 && (long long)~ones >> n == -1);
        counter = ones;
        CHECK(++counter == bit && counter-- == bit && counter == ones);
    }
    CHECK(product(0xffffffff, 0xffffffff) == 0xfffffffe00000001);
    CHECK(signed_product(-0x7fffffff, 0x12345) == -0x91a27ffedcbb);
    CHECK(OPAQUE(wide, 0xfedcba9876543210) / OPAQUE(wide, 0x100000001) == 0xfedcba97);
    CHECK(OPAQUE(wide, 0xfedcba9876543210) % OPAQUE(wide, 1000000007) == 0xfedcba9876543210 % 1000000007);
    return 0;
}
