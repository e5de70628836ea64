/* Round-trips a text through each of zlib's three compressors and prints what they made. */
#include "sample.h"
#include "zlib.h"

static unsigned char text[SAMPLE_SIZE], packed[2 * SAMPLE_SIZE], back[SAMPLE_SIZE];

int main(void)
{
    static const int levels[] = { 0, 1, 9 };

    make_sample(text);
    for (int i = 0; i < 3; i++) {
        uLongf packed_size = sizeof packed, back_size = sizeof back;

        memset(back, 0, sizeof back);
        if (compress2(packed, &packed_size, text, sizeof text, levels[i]) != Z_OK) return 1;
        if (uncompress(back, &back_size, packed, packed_size) != Z_OK) return 2;
        if (back_size != sizeof text || memcmp(text, back, sizeof text)) return 3;
        printf("level %d: %lu bytes, crc %08lx\n", levels[i], packed_size, crc32(0, packed, packed_size));
    }
    return 0;
}
