/* Round-trips a text through bzip2 and both of its decompressors, and prints what it made. */
#include <stdlib.h>
#include "bzlib.h"
#include "sample.h"

static char text[SAMPLE_SIZE], packed[2 * SAMPLE_SIZE], back[SAMPLE_SIZE];

void bz_internal_error(int code)
{
    printf("internal error %d\n", code);
    exit(9);
}

int main(void)
{
    unsigned packed_size = sizeof packed, hash = 0;

    make_sample((unsigned char *)text);
    if (BZ2_bzBuffToBuffCompress(packed, &packed_size, text, sizeof text, 1, 0, 0) != BZ_OK) return 1;
    for (int small = 0; small < 2; small++) {
        unsigned back_size = sizeof back;

        memset(back, 0, sizeof back);
        if (BZ2_bzBuffToBuffDecompress(back, &back_size, packed, packed_size, small, 0) != BZ_OK) return 2;
        if (back_size != sizeof text || memcmp(text, back, sizeof text)) return 3;
    }
    for (unsigned i = 0; i < packed_size; i++)
        hash = hash * 33 + (unsigned char)packed[i];
    printf("%u bytes, hash %08x\n", packed_size, hash);
    return 0;
}
