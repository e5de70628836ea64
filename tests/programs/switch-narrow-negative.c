// needs: int32 byte8
/* Checks that a switch promotes a narrow operand and compares it with cases of the promoted type. */
#include <limits.h>

#define CASES(name, type)                                                    \
    static __attribute__((noinline)) int name(int raw)                       \
    {                                                                        \
        switch ((type)raw) {                                                 \
        case -128: return 1;                                                 \
        case -3: return 2; case -2: return 3; case -1: return 4;             \
        case 0: return 5; case 1: return 6; case 2: return 7;                \
        case 128: return 8;                                                  \
        case 255: return 9;                                                  \
        case 256: return 10;                                                 \
        case 65535: return 11;                                               \
        case INT_MIN: return 12;                                             \
        case INT_MAX: return 13;                                             \
        default: return 0;                                                   \
        }                                                                    \
    }

CASES(on_schar, signed char)
CASES(on_uchar, unsigned char)
CASES(on_short, short)
CASES(on_ushort, unsigned short)
CASES(on_bool, _Bool)
CASES(on_int, int)
CASES(on_unsigned, unsigned)

int main(void)
{
    volatile int z = 0;

    if (on_schar(z + 255) != 4) return 1;
    if (on_schar(z + 128) != 1) return 2;
    if (on_schar(z + 256) != 5 || on_schar(z - 4) != 0) return 3;
    if (on_uchar(z - 1) != 9) return 4;
    if (on_uchar(z - 128) != 8 || on_uchar(z - 2) != 0) return 5;
    if (on_short(z + 65535) != 4 || on_short(z + 255) != 9) return 6;
    if (on_ushort(z - 1) != 11 || on_ushort(z - 3) != 0) return 7;
    if (on_bool(z + 256) != 6 || on_bool(z) != 5) return 8;
    if (on_int(z + INT_MIN) != 12 || on_int(z + INT_MAX) != 13) return 9;
    if (on_int(z - 3) != 2 || on_int(z + 3) != 0) return 10;
    if (on_unsigned(z - 2) != 3 || on_unsigned(z + INT_MIN) != 12) return 11;
    return 0;
}
