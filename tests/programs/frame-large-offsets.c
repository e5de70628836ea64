// needs: int32 memory(400k)
/* Checks locals, arguments and calls in frames larger than 8-, 13-, 16- and 17-bit offsets can span. */

#define APART static __attribute__((noinline))

static volatile int unit = 1;

APART void stamp(volatile char *p, int n, int v) { p[0] = v; p[n / 2] = v + 1; p[n - 1] = v + 2; }
APART int last_two(int a, int b, int c, int d, int e, int f, int g, int h) { return a + b + c + d + e + f + g * h; }

/* Each function returns 0, or the number of the first step that went wrong. */
#define FRAME(n)                                                                           \
    APART int frame##n(int a, int b, int c, int d, int e, int f, int g, long long h)       \
    {                                                                                      \
        volatile int before = a;                                                           \
        volatile char first[n];                                                            \
        volatile double between = b + 0.5;                                                 \
        volatile struct { char gap[n]; short s; long long q; } far;                        \
        volatile short after = c;                                                          \
        stamp(first, n, 10);                                                               \
        stamp(far.gap, n, 20);                                                             \
        far.s = -d;                                                                        \
        far.q = h;                                                                         \
        if (last_two(a, b, c, d, e, f, g, unit + 7) != 77) return 1;                       \
        if (first[0] != 10 || first[n / 2] != 11 || first[n - unit] != 12) return 2;       \
        if (far.gap[n - 1] != 22 || far.s != -4 || far.q != 0x800000008) return 3;         \
        if (before != 1 || between != 2.5 || after != 3) return 4;                         \
        if (g != 7 || h != 0x800000008) return 5;                                          \
        return 0;                                                                          \
    }

FRAME(125)
FRAME(2040)
FRAME(4099)
FRAME(16380)
FRAME(32771)
FRAME(70001)

#define RUN(n) frame##n(k, 2 * k, 3 * k, 4 * k, 5 * k, 6 * k, 7 * k, 0x800000008 * k)

int main(void)
{
    int step, k = unit, kept = 55 * unit;

    if ((step = RUN(125))) return 10 + step;
    if ((step = RUN(2040))) return 20 + step;
    if ((step = RUN(4099))) return 30 + step;
    if ((step = RUN(16380))) return 40 + step;
    if ((step = RUN(32771))) return 50 + step;
    if ((step = RUN(70001))) return 60 + step;
    if (kept != 55) return 1;
    return 0;
}
