/* Decimal numbers long enough to hold any float exactly. Writing and reading floats both come down
 * to multiplying one by a power of two, which needs no arithmetic wider than an int. */
#ifndef BURG_DECIMAL_H
#define BURG_DECIMAL_H

#include <float.h>

/* Each halving adds less than 0.7 of a significant digit. */
#define DECIMAL_DIGITS ((LDBL_MANT_DIG - LDBL_MIN_EXP) / 10 * 7 + LDBL_MANT_DIG + 16)

/* The number 0.ddd times 10^point. The first digit is not zero. */
struct decimal {
    int count;
    int point;
    _Bool truncated; /* digits that were not zero did not fit */
    unsigned char digits[DECIMAL_DIGITS];
};

/* Appends a digit, leaving the point where it is. */
static inline void append_digit(struct decimal *number, unsigned digit)
{
    if (number->count < DECIMAL_DIGITS)
        number->digits[number->count++] = digit;
    else
        number->truncated |= digit != 0;
}

/* The digit at any place, counted from the first. */
static inline int digit_at(const struct decimal *number, int place)
{
    return place >= 0 && place < number->count ? number->digits[place] : 0;
}

static inline void trim_zeros(struct decimal *number)
{
    while (number->count > 0 && number->digits[number->count - 1] == 0)
        number->count--;
}

/* Multiplies by 2^bits, for at most 12 bits, and adds `carry` in the place of the last digit. */
void __burg_decimal_shift_in(struct decimal *number, int bits, unsigned carry);

/* Multiplies by 2^bits, for any number of bits of either sign, and trims trailing zeros. */
void __burg_decimal_scale(struct decimal *number, int bits);

#endif
