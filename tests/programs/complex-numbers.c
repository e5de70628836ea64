/* Checks complex arithmetic, conversions, arguments and results. */
#include "check.h"

#define COMPLEX(name, T)                                                       \
    APART _Complex T name##_make(T real, T imaginary)                          \
    {                                                                          \
        union { T parts[2]; _Complex T value; } z = { { real, imaginary } };   \
        return z.value;                                                        \
    }                                                                          \
    APART void name(_Complex T a, int unit, _Complex T b)                      \
    {                                                                          \
        CHECK(a + b == name##_make(4, 3) && a - b == name##_make(2, 5));       \
        CHECK(a * b == name##_make(7, 1) && a / b == name##_make(-0.5, 3.5));  \
        CHECK(-a * 2 == name##_make(-6, -8) && a != b && (T)a == 3 * unit);    \
        CHECK(__real__ b == 1 && __imag__ b == -1 && (a *= a) == name##_make(-7, 24)); \
    }
COMPLEX(floats, float)
COMPLEX(doubles, double)
COMPLEX(long_doubles, long double)

int main(void)
{
    floats(doubles_make(3, 4), 1, floats_make(1, -1));
    doubles(floats_make(3, 4), 1, long_doubles_make(1, -1));
    long_doubles(long_doubles_make(3, 4), 1, doubles_make(1, -1));
    return 0;
}
