/* Copies, fills, measures and compares across the pages of 256 bytes that some machines work by. */
#include <string.h>
#include "check.h"

static char from[520], to[520];

int main(void)
{
    static const size_t sizes[] = { 0, 1, 255, 256, 257, 512, 515 };

    for (unsigned n = 0; n < COUNT(sizes); n++) {
        size_t size = OPAQUE(size_t, sizes[n]);

        memset(from, 'a' + n, size);
        CHECK(strlen(from) == size && (size == 0 || (from[0] == 'a' + n && from[size - 1] == 'a' + n)));
        to[size] = '!';
        memcpy(to, from, size);
        CHECK(to[size] == '!' && memcmp(to, from, size) == 0 && strcmp(to, from) > 0 && strcmp(from, to) < 0);
        to[size + 2] = '?';
        CHECK(strcpy(to + 1, from) == to + 1 && strcmp(to + 1, from) == 0 && to[size + 2] == '?');
    }
    return 0;
}
