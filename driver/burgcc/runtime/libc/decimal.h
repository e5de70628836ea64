/* Decimal numbers long enough to hold a float exactly. Writing and reading floats both come down to
 * multiplying one by a power of two, which needs no arithmetic wider than an int. */
#ifndef BURG_DECIMAL_H
#define BURG_DECIMAL_H

#include <float.h>
#include "../arith/machine.h"

/* The most bits of one multiplication: ten times 2^DECIMAL_STEP must fit in a `small`. A single bit
 * needs neither a division nor a shift by a variable. */
#define DECIMAL_STEP (BY_OCTETS || !DIVIDES ? 1 : (int)sizeof(small) * __CHAR_BIT__ - 4)

/* The number 0.ddd times 10^point. The first digit is not zero. */
struct decimal {
    unsigned char *digits;
    int room;
    int count;
    int point;
    _Bool truncated; /* digits that were not zero did not fit */
};

/* Declares a zero with `digits` enough for FLT, DBL or LDBL. Each halving adds less than 0.7 of a
 * significant digit. */
#define DECIMAL(name, limits)                                                                        \
    unsigned char digits[(limits##_MANT_DIG - limits##_MIN_EXP) / 10 * 7 + limits##_MANT_DIG + 16];  \
    struct decimal name = { digits, sizeof digits }

/* Appends a digit, leaving the point where it is. */
static inline void append_digit(struct decimal *number, small digit)
{
    if (number->count < number->room)
        number->digits[number->count++] = digit;
    else if (digit != 0)
        number->truncated = 1;
}

/* The digit at any place, counted from the first. */
static inline small digit_at(const struct decimal *number, int place)
{
    return (unsigned)place < (unsigned)number->count ? number->digits[place] : 0;
}

static inline void trim_zeros(struct decimal *number)
{
    while (number->count > 0 && number->digits[number->count - 1] == 0)
        number->count--;
}

/* Multiplies by 2^bits, for 1 to DECIMAL_STEP bits, and adds `carry` in the place of the last digit. */
void __burg_decimal_shift_in(struct decimal *number, small bits, small carry);

/* Multiplies by 2^bits, for any number of bits of either sign, and trims trailing zeros. */
void __burg_decimal_scale(struct decimal *number, int bits);

#endif
