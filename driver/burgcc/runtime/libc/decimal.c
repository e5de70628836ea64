/* Multiplication of decimal numbers by powers of two. */
#include <string.h>
#include "decimal.h"

/* Ten times 2^STEP fits in an unsigned int. */
enum { STEP = sizeof(int) * __CHAR_BIT__ - 4 };

void __burg_decimal_shift_in(struct decimal *number, int bits, unsigned carry)
{
    unsigned char front[STEP / 3 + 1];
    int added = 0;

    for (int place = number->count; place-- > 0; carry /= 10) {
        carry += (unsigned)number->digits[place] << bits;
        number->digits[place] = carry % 10;
    }
    for (; carry != 0; carry /= 10)
        front[sizeof front - ++added] = carry % 10;
    while (number->count + added > DECIMAL_DIGITS)
        number->truncated |= number->digits[--number->count] != 0;
    memmove(number->digits + added, number->digits, number->count);
    memcpy(number->digits, front + sizeof front - added, added);
    number->count += added;
    number->point += added;
}

/* Long division in place: each digit of the quotient is written after its own has been read. */
static void divide(struct decimal *number, int bits)
{
    int count = number->count;
    unsigned rest = 0;

    number->count = 0;
    for (int place = 0; place < count || rest != 0; place++) {
        rest = rest * 10 + (place < count ? number->digits[place] : 0);
        if (number->count == 0 && rest >> bits == 0)
            number->point--;
        else
            append_digit(number, rest >> bits);
        rest &= (1u << bits) - 1;
    }
}

void __burg_decimal_scale(struct decimal *number, int bits)
{
    for (trim_zeros(number); bits != 0; trim_zeros(number)) {
        int step = bits > STEP ? STEP : bits < -STEP ? -STEP : bits;

        if (step > 0)
            __burg_decimal_shift_in(number, step, 0);
        else
            divide(number, -step);
        bits -= step;
    }
}
