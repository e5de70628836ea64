/* Checks structures of each class that calling conventions tell apart, as arguments and results. */
#include "check.h"

/* The callee changes its copy, which the caller must not see. */
#define BY_VALUE(name, first, last, ...)                                              \
    typedef __VA_ARGS__ name;                                                         \
    APART name change_##name(int a, name x, double b, name y, name z, name w, int c)  \
    {                                                                                 \
        x.first += a + y.first + z.last;                                              \
        x.last += b + w.last + c;                                                     \
        y.first = w.last = 0;                                                         \
        return x;                                                                     \
    }                                                                                 \
    APART void check_##name(void)                                                     \
    {                                                                                 \
        name v = { 0 }, r;                                                            \
                                                                                      \
        v.first = OPAQUE(int, 3), v.last = 5;                                         \
        r = change_##name(1, v, 2, v, v, v, 4);                                       \
        CHECK(r.first == 12 && r.last == 16 && v.first == 3 && v.last == 5);          \
        v = change_##name(0, r, 0, v, v, v, 0);                                       \
        CHECK(v.first == 20 && v.last == 21);                                         \
    }
BY_VALUE(three_chars, c[0], c[2], struct { char c[3]; })
BY_VALUE(three_shorts, a, c, struct { short a, b, c; })
BY_VALUE(two_longs, a, b, struct { long a, b; })
BY_VALUE(two_floats, a, b, struct { float a, b; })
BY_VALUE(three_floats, f[0], f[2], struct { float f[3]; })
BY_VALUE(double_and_int, a, b, struct { double a; int b; })
BY_VALUE(char_and_double, a, b.d, struct { char a; struct { double d; } b; })
BY_VALUE(overlaid, f[0], s.i, union { float f[2]; struct { float f; int i; } s; })
BY_VALUE(wide_floats, a, b, struct { long double a, b; })
BY_VALUE(large, v[0], v[10], struct { long long v[11]; })

int main(void)
{
    check_three_chars(), check_three_shorts(), check_two_longs(), check_two_floats();
    check_three_floats(), check_double_and_int(), check_char_and_double(), check_overlaid();
    check_wide_floats(), check_large();
    return 0;
}
