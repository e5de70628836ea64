/* Checks that loads are not moved past the stores, calls and character writes that may change them. */
#include <string.h>
#include "check.h"

static int global;

APART int bump(void) { return ++global; }
APART int load_then_store(int *a, int *b) { int old = *a; *b = 7; return old * 10 + *a; }
APART long through_bytes(long *word, unsigned char *bytes) { *word = 0; *bytes = 1; return *word; }
APART int overwritten(int *a, int *b) { *a = 1; int seen = *b; *a = 2; return seen; }

APART int across_call(void)
{
    int before = global;

    bump();
    return before * 10 + global;
}

APART int on_one_path(int *p, int taken)
{
    int first = *p;

    if (taken)
        global = 9;
    return first * 10 + *p;
}

APART void exchange(int *a, int *b)
{
    *a ^= *b;
    *b ^= *a;
    *a ^= *b;
}

int main(void)
{
    union { unsigned long whole; unsigned short parts[sizeof(long) / sizeof(short)]; } pun = { 0 };
    int cell = 3, list[3] = { 1, 2, 0 }, at = 0;
    long word;
    float real = OPAQUE(float, 1.5f), copy;
    unsigned char bytes[sizeof real];

    CHECK(load_then_store(&cell, &cell) == 37 && overwritten(&cell, &cell) == 1 && cell == 2);
    CHECK(through_bytes(&word, (unsigned char *)&word) != 0);
    CHECK(across_call() == 1 && on_one_path(&global, 0) == 11 && on_one_path(&global, 1) == 19);
    exchange(&cell, &cell);
    CHECK(cell == 0);
    list[list[at]] += 5;
    list[at++] *= 3;
    CHECK(list[0] == 3 && list[1] == 7 && at == 1);
    pun.whole = -1;
    pun.parts[1] = 0;
    CHECK(pun.parts[0] == 0xffff && __builtin_popcountl(~pun.whole) == 16);
    memcpy(bytes, &real, sizeof real);
    memcpy(&copy, bytes, sizeof real);
    CHECK(copy == 1.5f);
    return 0;
}
