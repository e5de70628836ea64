// needs: byte8
/* Arithmetic that is done in fewer bits than C says still gives C's results at the edges. */
#include "check.h"

typedef unsigned char u8;

APART int mean(u8 a, u8 b) { return (a + b) >> 1; }
APART int is_below(u8 a, signed char b) { return a < b; }
APART long product(short a, short b) { return (long)a * b; }
APART long quotient(short a, short b) { return (long)a / b; }
APART u8 rotated(u8 a) { return a << 1 | a >> 7; }

APART unsigned sum_to(u8 last, const u8 *table)
{
    unsigned sum = 0;

    for (int i = 0; i <= last; i++)
        sum += table[i];
    return sum;
}

APART int down_from(signed char first)
{
    int turns = 0;

    for (int i = first; i >= -128; i--)
        turns += OPAQUE(int, 1);
    return turns;
}

APART unsigned round_the_end(u8 i, const unsigned short *table)
{
    unsigned sum = 0;

    do
        sum += table[i];
    while (++i != 2);
    return sum;
}

APART int kind(signed char c)
{
    switch (c) {
    case -1: return 1;
    case 255: return 2;
    case -128 ... -100: return 3;
    case 127: return 4;
    }
    return 0;
}

int main(void)
{
    static u8 bytes[256];
    static unsigned short words[256];

    for (int i = 0; i < 256; i++)
        words[i] = bytes[i] = i;
    CHECK(mean(OPAQUE(u8, 255), OPAQUE(u8, 253)) == 254);
    CHECK(!is_below(OPAQUE(u8, 1), OPAQUE(int, -1)) && is_below(OPAQUE(u8, 1), OPAQUE(int, 127)));
    CHECK(product(OPAQUE(short, -32768), OPAQUE(short, 32767)) == -1073709056);
    CHECK(quotient(OPAQUE(short, -32768), OPAQUE(short, -1)) == 32768);
    CHECK(rotated(OPAQUE(u8, 0x81)) == 3);
    CHECK(sum_to(OPAQUE(u8, 255), bytes) == 32640 && sum_to(OPAQUE(u8, 0), bytes) == 0);
    CHECK(down_from(OPAQUE(int, 127)) == 256);
    CHECK(round_the_end(OPAQUE(u8, 254), words) == 510);
    CHECK(kind(OPAQUE(int, -1)) == 1 && kind(OPAQUE(int, -100)) == 3);
    CHECK(kind(OPAQUE(int, 127)) == 4 && kind(OPAQUE(int, -99)) == 0);
    return 0;
}
