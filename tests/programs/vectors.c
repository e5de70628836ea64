// needs: int32 byte8
/* GNU vectors: operators by element, scalars as operands, comparisons, casts and shuffles. */
#include "check.h"

typedef int ints __attribute__((vector_size(16)));
typedef float floats __attribute__((vector_size(16)));
typedef unsigned char bytes __attribute__((vector_size(4)));

static ints fixed = { 1, 2, 3 };

APART ints combine(ints a, ints b) { return a * b + 1; }
static int is(ints v, int a, int b, int c, int d) { return v[0] == a && v[1] == b && v[2] == c && v[3] == d; }

int main(void)
{
    ints v = combine(fixed, (ints){ 2, 2, 2, 2 });
    bytes small = { 250, 1, 2, 3 };
    floats halves = __builtin_convertvector(v, floats) / 2;

    CHECK(is(v, 3, 5, 7, 1) && is(-v, -3, -5, -7, -1) && is(8 - v, 5, 3, 1, 7));
    CHECK(is(v > 3, 0, -1, -1, 0) && is(halves == 2.5f, 0, -1, 0, 0));
    v <<= fixed;
    v[3] = 9;
    CHECK(is(v, 6, 20, 56, 9));
    CHECK(is(__builtin_shuffle(v, fixed, (ints){ 3, 4, 9, 0 }), 9, 1, 20, 6));
    CHECK(is(v++, 6, 20, 56, 9) && is(v, 7, 21, 57, 10));
    small += 10;
    CHECK(small[0] == 4 && (unsigned)(small ^ small) == 0 && ((bytes)0x07070707)[2] == 7);
    return 0;
}
