/* Checks float arithmetic and comparisons on values that every format holds exactly. */
#include <float.h>
#include "check.h"

#define ARITHMETIC(name, T, epsilon)                                             \
    APART void name(T a, T b, T one)                                             \
    {                                                                            \
        T sum = 0, x = a;                                                        \
                                                                                 \
        CHECK(a + b == 6.25 && a - b == 8.75 && a * b == -9.375 && a / b == -6); \
        CHECK(-a == -7.5 && b < a && b <= b && a > b && a >= b && a != b);       \
        CHECK(!(a < b) && !(a - a) && (a ? 1 : 0) && b < 0 && -b > 0);           \
        CHECK(x++ == 7.5 && --x == 7.5 && (x *= 2) == 15 && (x /= -4) == -3.75); \
        CHECK(one + epsilon > one && one + epsilon / 4 == one);                  \
        CHECK(one / 3 == (T)1 / 3 && one / 10 * 3 == (T)1 / 10 * 3);             \
        for (int i = 1; i <= 20; i++)                                            \
            sum += i * b;                                                        \
        CHECK(sum == -262.5);                                                    \
    }
ARITHMETIC(floats, float, FLT_EPSILON)
ARITHMETIC(doubles, double, DBL_EPSILON)
ARITHMETIC(long_doubles, long double, LDBL_EPSILON)

int main(void)
{
    volatile float one = 1;

    floats(7.5f * one, -1.25f * one, one);
    doubles(7.5 * one, -1.25 * one, one);
    long_doubles(7.5L * one, -1.25L * one, one);
    return 0;
}
