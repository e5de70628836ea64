// needs: byte8
/* Checks reading one half or a narrower part of a 64-bit array element chosen by a variable index. */
#include <stdint.h>

#define APART static __attribute__((noinline))

static int64_t table[4] = {
    0x1122334455667788, -0x0102030405060708, 0x00000001ffffffff, 0x7f00000000000000
};
static struct row { char tag; uint64_t words[2]; } rows[2] = {
    { 'a', { 1, 2 } }, { 'b', { 0xa1a2a3a4b1b2b3b4u, 0xc1c2c3c4d1d2d3d4u } }
};

APART uint32_t low(const int64_t *p, int i) { return p[i]; }
APART int32_t high(const int64_t *p, int i) { return p[i] >> 32; }
APART uint16_t second_quarter(int i) { return table[i] >> 16; }
APART uint8_t top_byte(int i) { return (uint64_t)table[i + 1] >> 56; }
APART int nonzero(const int64_t *p, int i) { return p[i] != 0; }
APART int negative(const int64_t *p, int i) { return p[i] < 0; }
APART uint32_t nested(const struct row *r, int i, int j) { return r[i].words[j] >> 32; }
APART void set_high(int64_t *p, int i, int32_t v) { p[i] = (p[i] & 0xffffffff) | (int64_t)v << 32; }
APART int64_t chase(const int64_t *p, int i) { return p[p[i] >> 32]; }

int main(void)
{
    volatile int opaque = 0;
    int z = opaque;
    int64_t *volatile p = table;

    if (low(p, z) != 0x55667788) return 1;
    if (high(p, z) != 0x11223344) return 2;
    if (low(p, z + 1) != 0xfaf9f8f8) return 3;
    if (high(p, z + 1) != -0x01020305) return 4;
    if (high(p + 3, z - 1) != 1) return 5;
    if (second_quarter(z) != 0x5566) return 6;
    if (top_byte(z) != 0xfe) return 7;
    if (!nonzero(p, z + 3)) return 8;
    if (negative(p, z + 2) || !negative(p, z + 1)) return 9;
    if (nested(rows, z + 1, z + 1) != 0xc1c2c3c4) return 10;
    if (chase(p, z + 2) != -0x0102030405060708) return 11;
    set_high(p, z + 2, 9);
    if (p[2] != 0x00000009ffffffff || p[3] != 0x7f00000000000000) return 12;
    return 0;
}
