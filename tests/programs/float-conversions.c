/* Checks conversions between each float type and each integer type, away from ties. */
#include <limits.h>
#include "check.h"

#define BOTH_WAYS(F, I, value) CHECK((F)OPAQUE(I, value) == (F)(value) && (I)OPAQUE(F, value) == (I)(F)(value))

#define CONVERSIONS(name, F)                                                        \
    APART void name(void)                                                           \
    {                                                                               \
        BOTH_WAYS(F, signed char, -100);                                            \
        BOTH_WAYS(F, unsigned char, 200);                                           \
        BOTH_WAYS(F, short, SHRT_MIN);                                              \
        BOTH_WAYS(F, unsigned short, USHRT_MAX);                                    \
        BOTH_WAYS(F, int, INT_MIN);                                                 \
        BOTH_WAYS(F, unsigned, UINT_MAX / 4 * 3);                                   \
        BOTH_WAYS(F, long, -1234567891);                                            \
        BOTH_WAYS(F, unsigned long, 0xf0000100);                                    \
        BOTH_WAYS(F, long long, -0x123456789abcdef3);                               \
        BOTH_WAYS(F, long long, 0);                                                 \
        BOTH_WAYS(F, unsigned long long, 0xfedcba9876543213);                       \
        CHECK((int)OPAQUE(F, 2.875) == 2 && (int)OPAQUE(F, -2.875) == -2);          \
        CHECK((long long)OPAQUE(F, -0.5) == 0 && (unsigned)OPAQUE(F, -0.5) == 0);   \
        CHECK((float)OPAQUE(F, 0.3L) == 0.3f && (long double)OPAQUE(F, 0.3f) == 0.3f); \
    }
CONVERSIONS(floats, float)
CONVERSIONS(doubles, double)
CONVERSIONS(long_doubles, long double)

int main(void)
{
    floats();
    doubles();
    long_doubles();
    return 0;
}
