// needs: ieee byte8 double64
/* Constant, folded and computed NaNs agree on what is quiet, and changes of sign keep the other bits. */
#include "check.h"

typedef unsigned long long word;

#define SIGN 0x8000000000000000
#define TOP 0x8000000000000

/* The 68881 quiets a NaN as it loads it. */
#ifdef __m68k__
#define KEEPS_SIGNALLING 0
#else
#define KEEPS_SIGNALLING 1
#endif

APART word bits(double value)
{
    return (union { double value; word bits; }){ value }.bits;
}

APART unsigned long float_bits(float value)
{
    return (union { float value; __UINT32_TYPE__ bits; }){ value }.bits;
}

int main(void)
{
    static const double quotient = 0.0 / 0.0, widened = __builtin_nanf(""), sum = __builtin_nan("7") + 1;
    double zero = 0, infinity = __builtin_inf();
    word quiet = bits(OPAQUE(double, 0) / OPAQUE(double, 0)) & TOP;

    CHECK(bits(__builtin_nan("")) == (quiet ? 0x7ff8000000000000 : 0x7ff7ffffffffffff));
    CHECK(float_bits(__builtin_nanf("")) == (quiet ? 0x7fc00000 : 0x7fbfffff));
    CHECK(bits(__builtin_nan("0x123")) == (0x7ff0000000000123 | quiet));
    CHECK(!KEEPS_SIGNALLING || bits(__builtin_nans("0x123")) == (0x7ff8000000000123 ^ quiet));
    CHECK(bits(__builtin_nan("0")) == (quiet ? 0x7ff8000000000000 : 0x7ff4000000000000));
    CHECK(!KEEPS_SIGNALLING || bits(__builtin_nans("")) == (quiet ? 0x7ff4000000000000 : 0x7fffffffffffffff));
    CHECK(bits(widened) == bits(__builtin_nan("")));
    CHECK(bits(sum) == bits(__builtin_nan("7")));
    CHECK((bits(quotient) & TOP) == quiet);
    CHECK((bits(zero / zero) & TOP) == quiet);
    CHECK((bits(infinity - infinity) & TOP) == quiet);
    CHECK((bits(OPAQUE(float, __builtin_nanf(""))) & TOP) == quiet);

    for (int signals = 0; signals <= KEEPS_SIGNALLING; signals++) {
        volatile double nan = signals ? __builtin_nans("5") : __builtin_nan("5");
        volatile float narrow = signals ? __builtin_nansf("5") : __builtin_nanf("5");

        CHECK(bits(-nan) == (bits(nan) | SIGN));
        CHECK(bits(__builtin_fabs(OPAQUE(double, -nan))) == bits(nan));
        CHECK(bits(__builtin_copysign(nan, OPAQUE(double, -1))) == (bits(nan) | SIGN));
        CHECK(float_bits(-narrow) == (float_bits(narrow) | 0x80000000));
        CHECK(float_bits(__builtin_fabsf(OPAQUE(float, -narrow))) == float_bits(narrow));
    }
    return 0;
}
