// needs: byte8
/* Checks shifts of wide values that a mask or cast has made look narrow, across each half boundary. */
#include <stdint.h>

static volatile uint32_t word = 0xc3a5e781;
static volatile uint64_t quad = 0xf1e2d3c4b5a69788;
static volatile int64_t negative = -0x123456789abcdef;
static volatile int count;

int main(void)
{
    uint64_t up = quad, down = quad;
    int64_t signed_down = negative;

    if ((word & 0xff) << 7 != 0x4080) return 1;
    if ((word & 0xffff) << 9 != 0x1cf0200) return 2;
    if ((word & 0xffff) << 16 != 0xe7810000) return 3;
    if ((int32_t)(uint8_t)word << 20 != 0x8100000) return 4;
    if ((word & 0xffff0000) >> 9 != 0x61d280) return 5;
    if ((uint16_t)(word >> 12) != 0x3a5e) return 6;

    if ((quad & 0xffffffff) << 4 != 0xb5a697880) return 7;
    if ((quad & 0xffffffff) << 32 != 0xb5a6978800000000) return 8;
    if ((quad & 0xffff) << 40 != 0x97880000000000) return 9;
    if ((uint64_t)word << 1 != 0x1874bcf02) return 10;
    if ((uint64_t)(word << 1) != 0x874bcf02) return 11;
    if ((uint32_t)(quad >> 20) != 0x2d3c4b5a) return 12;
    if ((quad & 0xffffffff00000000) >> 28 != 0xf1e2d3c40) return 13;
    if (negative >> 32 != -0x1234568 || negative >> 63 != -1) return 14;

    /* Every variable count must agree with that many single steps. */
    for (count = 0; count < 64; count++) {
        if (quad << count != up) return 15;
        if (quad >> count != down) return 16;
        if (negative >> count != signed_down) return 17;
        up += up;
        down /= 2;
        signed_down = (signed_down - (signed_down & 1)) / 2;
    }
    return 0;
}
