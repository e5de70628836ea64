// needs: int32
/* Checks that narrow unsigned bit-fields promote to int wherever they appear and full-width ones do not. */

struct fields { unsigned low : 4; unsigned most : 31; unsigned all : 32; signed int neg : 4; };

static volatile struct fields source = { 6, 6, 6, -6 };

int main(void)
{
    volatile int yes = 1, minus = -1;
    struct fields f = source, *p = &f;

    if (!(f.low - 7 < 0)) return 1;
    if (!(f.most - 7 < 0)) return 2;
    if (f.all - 7 != 0xffffffffu || !(f.all - 7 > 0)) return 3;
    if (!(p->low > minus)) return 4;
    if (p->all > (unsigned)minus) return 5;
    if (-f.low / 4 != -1) return 6;
    if (-f.most % 4 != -2) return 7;
    if (f.neg / f.low != -1) return 8;
    if ((long long)(f.low * minus) != -6) return 9;
    if ((long long)(f.all * minus) != 4294967290LL) return 10;
    if ((double)-f.low != -6.0) return 11;
    if (!((yes ? f.low : f.most) - 7 < 0)) return 12;
    if (!((yes ? minus : f.low) < 0)) return 13;
    if (!(((void)yes, f.low) - 7 < 0)) return 14;
    if (!((f.low = 2) - 7 < 0)) return 15;
    if (!(++f.low - 7 < 0)) return 16;
    if (_Generic(+f.low, int: 0, default: 1)) return 17;
    if (_Generic(+f.all, unsigned: 0, default: 1)) return 18;
    return 0;
}
