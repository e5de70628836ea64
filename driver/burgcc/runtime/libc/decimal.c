/* Multiplication of decimal numbers by powers of two. */
#include "decimal.h"

/* A count of 1 to DECIMAL_STEP bits, as a constant if it can be. */
#define STEP(bits) (DECIMAL_STEP == 1 ? 1 : (bits))

/* Returns the last digit of what is carried, and leaves the others. */
ALWAYS_INLINE small take_digit(small *carry)
{
    small whole = *carry;

    if (DECIMAL_STEP > 1) {
        *carry = whole / 10;
        return whole % 10;
    }
    *carry = 0;
    if (whole >= 10) {
        whole -= 10;
        *carry = 1;
    }
    return whole;
}

static void prepend(struct decimal *number, unsigned char digit)
{
    unsigned char *at = number->digits, *end = at + number->count;

    while (at != end) {
        unsigned char next = *at;

        *at++ = digit;
        digit = next;
    }
    number->point++;
    append_digit(number, digit);
}

void __burg_decimal_shift_in(struct decimal *number, small bits, small carry)
{
    for (unsigned char *first = number->digits, *at = first + number->count; at != first;) {
        carry += (small)*--at << STEP(bits);
        *at = take_digit(&carry);
    }
    while (carry != 0)
        prepend(number, take_digit(&carry));
}

/* Long division in place: each digit of the quotient is written after its own has been read. */
static void divide(struct decimal *number, small bits)
{
    const unsigned char *at = number->digits, *end = at + number->count;
    small rest = 0;

    for (number->count = 0; at != end || rest != 0; rest &= ((small)1 << STEP(bits)) - 1) {
        rest = (rest * 4 + rest) * 2;
        if (at != end)
            rest += *at++;
        if (number->count == 0 && rest >> STEP(bits) == 0)
            number->point--;
        else
            append_digit(number, rest >> STEP(bits));
    }
}

void __burg_decimal_scale(struct decimal *number, int bits)
{
    for (small step; trim_zeros(number), bits != 0;) {
        if (bits > 0) {
            step = STEP(bits < DECIMAL_STEP ? bits : DECIMAL_STEP);
            __burg_decimal_shift_in(number, step, 0);
            bits -= (int)step;
        } else {
            step = STEP(-bits < DECIMAL_STEP ? -bits : DECIMAL_STEP);
            divide(number, step);
            bits += (int)step;
        }
    }
}
