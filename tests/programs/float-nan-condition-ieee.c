// needs: ieee
/* Checks that NaN counts as true and compares unordered, and that negative zero counts as false. */

#define PROBE(name, type)                                                   \
    static __attribute__((noinline)) int name##_truth(type v)               \
    {                                                                       \
        _Bool b = v;                                                        \
        int n = b + !!v + (v && 1) + (v || 0) + (v ? 1 : 0);                \
        if (v) n++;                                                         \
        while (v) { n++; break; }                                           \
        return n;                                                           \
    }                                                                       \
    static __attribute__((noinline)) int name##_values(type a, type b)      \
    {                                                                       \
        return (a < b) | (a <= b) << 1 | (a > b) << 2 | (a >= b) << 3 |     \
               (a == b) << 4 | (a != b) << 5;                               \
    }                                                                       \
    static __attribute__((noinline)) int name##_jumps(type a, type b)       \
    {                                                                       \
        volatile int m = 63;                                                \
        if (!(a < b)) m -= 1;                                               \
        if (!(a <= b)) m -= 2;                                              \
        if (!(a > b)) m -= 4;                                               \
        if (!(a >= b)) m -= 8;                                              \
        if (!(a == b)) m -= 16;                                             \
        if (!(a != b)) m -= 32;                                             \
        return m;                                                           \
    }

PROBE(f, float)
PROBE(d, double)
PROBE(l, long double)

int main(void)
{
    volatile double zero = 0.0, other_zero = 0.0;
    double quiet = zero / other_zero, minus_zero = -zero;

    if (f_truth(quiet) != 7) return 1;
    if (d_truth(quiet) != 7) return 2;
    if (l_truth(quiet) != 7) return 3;
    if (f_truth(minus_zero) || d_truth(minus_zero) || l_truth(minus_zero)) return 4;
    if (f_values(quiet, 1) != 32) return 5;
    if (d_values(1, quiet) != 32) return 6;
    if (l_values(quiet, quiet) != 32) return 7;
    if (f_jumps(1, quiet) != 32) return 8;
    if (d_jumps(quiet, quiet) != 32) return 9;
    if (l_jumps(quiet, 1) != 32) return 10;
    if (d_values(minus_zero, zero) != 26 || d_jumps(zero, minus_zero) != 26) return 11;
    if (!(1 / minus_zero < 0)) return 12;
    return 0;
}
