// needs: machine
// flags: -w
/* The back end's own calls of memcpy reach a file's static one. */
#include "check.h"

APART void *memcpy(void *to, const void *from, __SIZE_TYPE__ count)
{
    volatile char *next = to;

    for (const char *source = from; count--;)
        *next++ = *source++;
    return to;
}

struct large { char bytes[300]; } x, y;
char text[4];

APART void assign(struct large *to, struct large *from) { *to = *from; }

int main(void)
{
    memcpy(text, "abc", 3);
    y.bytes[OPAQUE(int, 200)] = 7;
    assign(OPAQUE(struct large *, &x), OPAQUE(struct large *, &y));
    CHECK(text[2] == 'c' && x.bytes[OPAQUE(int, 200)] == 7);
    return 0;
}
