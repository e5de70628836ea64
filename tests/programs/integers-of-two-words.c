// needs: byte8
/* Carries, double shifts, wide comparisons and products, against the same done a byte at a time. */
#include "check.h"

/* Patterns that carry across each boundary. */
static const unsigned long long samples[] = {
    0, 1, 0xff, 0x8000, 0xffff, 0x10000, 0x7fffffff, 0xffffffff, 0x100000000, 0x8000000000000000,
    0xffffffffffffffff, 0x0123456789abcdef, 0xfedcba98ffff0000,
};

struct digits { unsigned char of[8]; };

APART struct digits split(unsigned long long value)
{
    struct digits digits;

    for (int i = 0; i < 8; i++, value /= 256)
        digits.of[i] = value % 256;
    return digits;
}

APART int is_sum(unsigned long long sum, unsigned long long a, unsigned long long b, int size)
{
    struct digits s = split(sum), x = split(a), y = split(b);

    for (int i = 0, carry = 0; i < size; i++, carry >>= 8)
        if (((carry += x.of[i] + y.of[i]) & 255) != s.of[i])
            return 0;
    return 1;
}

APART int is_less(unsigned long long a, unsigned long long b, int size, int sign)
{
    struct digits x = split(a), y = split(b);

    for (int i = size; i--; sign = 0)
        if (x.of[i] != y.of[i])
            return (x.of[i] ^ sign) < (y.of[i] ^ sign);
    return 0;
}

/* Whether each bit of `to` is the one of `from` that lies so much higher. */
APART int is_shifted(unsigned long long to, unsigned long long from, int size, int distance, int keeps_sign)
{
    struct digits x = split(to), y = split(from);

    for (int i = 0; i < 8 * size; i++) {
        int at = i + distance >= 8 * size && keeps_sign ? 8 * size - 1 : i + distance;

        if ((x.of[i / 8] >> i % 8 & 1) != (at >= 0 && at < 8 * size && y.of[at / 8] >> at % 8 & 1))
            return 0;
    }
    return 1;
}

#define SHIFTS(n) \
    CHECK(is_shifted(a << (n), a, size, -(n), 0) && is_shifted(a >> (n), a, size, n, 0) && is_shifted(s >> (n), a, size, n, 1))

#define TRY(name, type) \
    APART void name(unsigned type a, unsigned type b, int count) \
    { \
        type s = a, t = b; \
        int size = sizeof a; \
        CHECK(is_sum(a + b, a, b, size) && is_sum(a, a - b, b, size) && is_sum(0, -a, a, size) && is_sum(a + 1, a, 1, size)); \
        CHECK((a < b) == is_less(a, b, size, 0) && (s < t) == is_less(a, b, size, 128)); \
        CHECK((a > 0xffff) == is_less(0xffff, a, size, 0) && (s <= -2) != is_less(-2, a, size, 128)); \
        SHIFTS(count % (8 * size)); \
        SHIFTS(1); \
        SHIFTS(5); \
        SHIFTS(19); \
    }

TRY(longs, long)
TRY(long_longs, long long)

APART void quotient_and_remainder(int a, int b)
{
    int q = a / b, r = a % b;
    unsigned uq = (unsigned)a / b, ur = (unsigned)a % b;

    CHECK(q * b + r == a && (r < 0 ? -r : r) < (b < 0 ? -b : b) && (r == 0 || (r < 0) == (a < 0)));
    CHECK(uq * b + ur == (unsigned)a && ur < (unsigned)b);
}

int main(void)
{
    static const int numbers[] = { 1, -1, 7, -10, 255, 256, 1000, -32767, 32767 };

    for (int i = 0; i < (int)COUNT(samples); i++)
        for (int j = i % 3; j < (int)COUNT(samples); j += 3) {
            longs(samples[i], samples[j], 5 * i + j);
            long_longs(samples[i], samples[j], 5 * i + j);
        }
    for (int i = 0; i < (int)COUNT(numbers); i++)
        for (int j = 0; j < (int)COUNT(numbers); j++)
            quotient_and_remainder(numbers[i], numbers[j]);
    return 0;
}
