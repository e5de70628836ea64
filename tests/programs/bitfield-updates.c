/* Checks that each bit-field wraps, extends and leaves its neighbours alone, at any width of int. */
#include "check.h"

struct fields {
    unsigned a : 3;
    signed int b : 5;
    unsigned : 2;
    _Bool flag : 1;
    signed int sign : 1;
    unsigned : 0;
    unsigned long c : 19;
    signed long d : 21;
    unsigned long long e : 41;
};

static struct fields initialized = { 5, -11, 1, -1, 0x7abcd, -0xfedcb, 0x123456789ab };

APART int as_initialized(const struct fields *f)
{
    return f->a == 5 && f->b == -11 && f->flag && f->sign == -1 && f->c == 0x7abcd && f->d == -0xfedcb
           && f->e == 0x123456789ab;
}

int main(void)
{
    struct fields f = { OPAQUE(int, 5), -11, 1, -1, 0x7abcd, -0xfedcb, 0x123456789ab };
    volatile struct fields v = initialized;

    CHECK(as_initialized(&initialized) && as_initialized(&f));
    CHECK((f.a += 4) == 1 && f.a-- == 1 && --f.a == 7 && (f.a = 13) == 5);
    CHECK((f.b = 16) == -16 && (f.b /= -3) == 5 && (f.b ^= -16) == -11);
    CHECK((f.flag = 0) == 0 && (f.flag = 2) == 1 && (f.sign = 1) == -1);
    CHECK((f.c = -1) == 0x7ffff && (f.c &= 0xfabcd) == 0x7abcd);
    CHECK((f.d = 0x100000) == -0x100000 && (f.d += 0x1235) == -0xfedcb);
    CHECK((f.e = -1) == 0x1ffffffffff && ++f.e == 0 && (f.e |= 0x123456789ab) == 0x123456789ab);
    CHECK(as_initialized(&f));
    v.b = -v.b;
    v.d >>= 4;
    CHECK(v.a == 5 && v.b == 11 && v.c == 0x7abcd && v.d == -0xfeddL && v.e == 0x123456789ab);
    return 0;
}
