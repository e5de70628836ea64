/* What the readers of integers and of floats share. */
#ifndef BURG_PARSE_H
#define BURG_PARSE_H

#include "../arith/machine.h"

/* Makes a letter small, and nothing else a letter. */
ALWAYS_INLINE unsigned char small_letter(unsigned char c)
{
    return c | ('a' - 'A');
}

ALWAYS_INLINE _Bool is_space(unsigned char c)
{
    return c == ' ' || (small)(c - '\t') <= '\r' - '\t';
}

/* The value of a digit of base 36, or 36 for any other character. */
static inline small digit_value(unsigned char c)
{
    small digit = c - '0', letter = small_letter(c) - 'a';

    return digit < 10 ? digit : letter < 26 ? letter + 10 : 36;
}

#endif
