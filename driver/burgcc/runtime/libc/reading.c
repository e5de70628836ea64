/* From the digits of a float to the nearest number of each type. */
#include <errno.h>
#include <math.h>
#include "reading.h"

/* Hexadecimal digits make a decimal integer, of which half the room is more than any float needs. */
static void read_hex_digit(struct reading *x, small digit, _Bool is_fraction)
{
    struct decimal *number = &x->number;

    if (number->count < number->room / 2) {
        for (small bits = 4; bits != 0; bits--, digit <<= 1)
            __burg_decimal_shift_in(number, 1, digit >> 3 & 1);
        if (is_fraction && x->exponent > -FARTHEST_PLACE)
            x->exponent -= 4;
    } else {
        if (digit != 0)
            number->truncated = 1;
        if (!is_fraction && x->exponent < FARTHEST_PLACE)
            x->exponent += 4;
    }
}

void __burg_read_digit(struct reading *x, small digit, small base, _Bool is_fraction)
{
    struct decimal *number = &x->number;

    if (base == 16) {
        read_hex_digit(x, digit, is_fraction);
    } else if (digit != 0 || number->count > 0) {
        append_digit(number, digit);
        if (!is_fraction && number->point < FARTHEST_PLACE)
            number->point++;
    } else if (is_fraction && number->point > -FARTHEST_PLACE) {
        number->point--;
    }
}

/* Scales a number that is not zero into [1/2, 1). If its decimal exponent is beyond the `limit`, it
 * only gets a binary one that is as surely out of range. */
void __burg_read_scale(struct reading *x, int limit)
{
    struct decimal *number = &x->number;

    if (number->point > limit || number->point < -limit) {
        x->exponent = number->point > 0 ? 4 * limit : -4 * limit;
        number->point = 0;
    }
    while (number->point != 0 || number->digits[0] < 5) {
        int bits = number->point != 0 ? -3 * number->point : 1;

        x->exponent -= bits;
        __burg_decimal_scale(number, bits);
    }
}

/* Takes the next eight bits from a fraction. */
small __burg_read_octet(struct decimal *number)
{
    small whole = 0;

    __burg_decimal_scale(number, 8);
    for (; number->point > 0 || (number->count > 0 && number->digits[0] == 0); number->point--) {
        whole = number->point > 0 ? (whole * 4 + whole) * 2 + digit_at(number, 0) : whole;
        if (number->count > 0) {
            number->digits++;
            number->count--;
            number->room--;
        }
    }
    return whole;
}

/* Overflow is found before packing, which traps where there is no infinity. */
#define ROUNDER(type, mode, limits, huge)                                                               \
    type __burg_round_##limits(struct reading *x)                                                       \
    {                                                                                                   \
        enum { N = BITS(WORK(mode)) };                                                                  \
        PARTS(mode) y = { .kind = x->kind, .negative = x->negative };                                   \
                                                                                                        \
        if (x->number.count > 0) {                                                                      \
            __burg_read_scale(x, (limits##_MAX_EXP + limits##_MANT_DIG) / 2);                           \
            for (small octets = N / 8; octets != 0; octets--)                                           \
                y.significand = y.significand << 8 | __burg_read_octet(&x->number);                     \
            if (x->number.count > 0 || x->number.truncated)                                             \
                y.significand |= 1;                                                                     \
            y.exponent = x->exponent - 1;                                                               \
            y.kind = FINITE;                                                                            \
            if (y.exponent + (~y.significand < TOP_BIT(WORK(mode)) >> limits##_MANT_DIG) >= limits##_MAX_EXP) \
                y.kind = INFINITE;                                                                      \
            if (y.kind == INFINITE || y.exponent < limits##_MIN_EXP - 1)                                \
                errno = ERANGE;                                                                         \
        }                                                                                               \
        if (__DBL_HAS_INFINITY__ || y.kind != INFINITE)                                                 \
            return PACK(mode)(&y);                                                                      \
        errno = ERANGE;                                                                                 \
        return y.negative ? -huge : huge;                                                               \
    }
ROUNDER(float, sf, FLT, HUGE_VALF)
#if DBL_MANT_DIG > FLT_MANT_DIG
ROUNDER(double, DOUBLE, DBL, HUGE_VAL)
#endif
#if LDBL_MANT_DIG > DBL_MANT_DIG
ROUNDER(long double, LONG_DOUBLE, LDBL, HUGE_VALL)
#endif
