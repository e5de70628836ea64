/* Checks the built-in bit counts, byte swaps and overflow tests, and the idioms of rotation. */
#include <limits.h>
#include "check.h"

enum { INT_BITS = sizeof(int) * CHAR_BIT };

APART unsigned rotate(unsigned v, unsigned n) { return v << (n % INT_BITS) | v >> (-n % INT_BITS); }

int main(void)
{
    int sum;
    unsigned long long product;

    for (int n = 0; n < INT_BITS; n++) {
        unsigned bit = OPAQUE(unsigned, 1) << n;

        CHECK(__builtin_clz(bit) == INT_BITS - 1 - n && __builtin_ctz(bit) == n);
        CHECK(__builtin_popcount(bit - 1) == n && __builtin_ffs(bit) == n + 1);
        CHECK(rotate(3, n) == (bit | (n == INT_BITS - 1 ? 1 : bit << 1)));
    }
    for (int n = 0; n < 64; n++) {
        unsigned long long bit = OPAQUE(unsigned long long, 1) << n;

        CHECK(__builtin_clzll(bit | 1) == 63 - n && __builtin_ctzll(-bit) == n);
        CHECK(__builtin_popcountll(-bit) == 64 - n && __builtin_parityll(bit - 1) == n % 2);
    }
    CHECK(__builtin_bswap16(OPAQUE(unsigned, 0x12f4)) == 0xf412);
    CHECK(__builtin_bswap32(OPAQUE(unsigned long, 0x123456f8)) == 0xf8563412);
    CHECK(__builtin_bswap64(OPAQUE(unsigned long long, 0x0123456789abcdef)) == 0xefcdab8967452301);
    CHECK(__builtin_add_overflow(OPAQUE(int, INT_MAX), 1, &sum) && sum == INT_MIN);
    CHECK(!__builtin_sub_overflow(OPAQUE(unsigned, 1), 2u, &sum) && sum == -1);
    CHECK(__builtin_mul_overflow(OPAQUE(long long, 1LL << 32), 1LL << 32, &product) && product == 0);
    CHECK(!__builtin_mul_overflow(OPAQUE(long long, 1LL << 32), 0xffffffff, &product));
    return 0;
}
