// needs: memory(34k)
/* With 16-bit pointers, these elements can be counted in a ptrdiff_t although their bytes cannot. */
#include "check.h"

short words[17000];

static const int is_above = &words[16900] > &words[5];
static const long ahead = &words[16900] - &words[5], behind = &words[5] - &words[16900];

APART long distance(short *a, short *b) { return a - b; }
APART long rows(short (*a)[3], short (*b)[3]) { return a - b; }

int main(void)
{
    short *first = OPAQUE(__typeof__(short *), words), *last = first + 16800;

    CHECK(is_above && ahead == 16895 && behind == -16895);
    CHECK(distance(last, first) == 16800 && distance(first, last) == -16800);
    CHECK(rows((void *)last, (void *)first) == 5600 && rows((void *)first, (void *)last) == -5600);
    return 0;
}
