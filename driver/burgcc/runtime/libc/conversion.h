/* What the conversions of printf and of scanf have in common: letters, lengths and counts. */
#ifndef BURG_CONVERSION_H
#define BURG_CONVERSION_H

#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#include "../arith/machine.h"
#include "needs.h"

/* A character of a format. */
#ifndef FORMAT
#define FORMAT const char
#endif

/* Whether a conversion's letter is that of a part. Where it can be no other, nothing is tested. */
#define IS(letter, part, expected) \
    (NEEDS(part) && (!((FAMILY) & PART_ANY_CONVERSION & ~PART_##part) || (letter) == (expected)))

#define IS_FLOAT(letter) \
    (IS(letter, FIXED, 'f') || IS(letter, EXPONENT, 'e') || IS(letter, GENERAL, 'g') || IS(letter, HEX_FLOAT, 'a'))

#define IS_INTEGER(letter)                                                                    \
    (IS(letter, SIGNED, 'd') || IS(letter, INTEGER, 'i') || IS(letter, UNSIGNED, 'u')         \
     || IS(letter, OCTAL, 'o') || IS(letter, HEX, 'x') || IS(letter, POINTER, 'p'))

/* For floats, `l` is LONG and `L` is LONG_LONG. */
enum { CHAR, SHORT, INT, LONG, LONG_LONG };

/* Whether a character or a text of that length is wide, which only the whole of a family allows. */
#define IS_WIDE(length) (NEEDS(INVALID) && (length) == LONG)

#define LENGTH_OF(type) (sizeof(type) == sizeof(int) ? INT : sizeof(type) == sizeof(long) ? LONG : LONG_LONG)

/* Whether an integer of that length may be converted. */
#define NEEDS_LENGTH(length)                                                                  \
    (NEEDS(length) || (NEEDS(SIZE) && LENGTH_OF(size_t) == length)                            \
     || (NEEDS(POINTER) && LENGTH_OF(void *) == length))

/* Holds any integer that the program converts. */
typedef __typeof__(__builtin_choose_expr(NEEDS_LENGTH(LONG_LONG), 0ull,
                   __builtin_choose_expr(NEEDS_LENGTH(LONG), 0ul, 0u))) integer;

_Static_assert(sizeof(intmax_t) == sizeof(long long), "%j is read as %ll");

/* Passes the next character of a format, if it is that one. */
ALWAYS_INLINE _Bool skip(FORMAT **format, char c)
{
    if (**format != c)
        return 0;
    ++*format;
    return 1;
}

static inline small read_length(FORMAT **format)
{
    if (NEEDS(SHORT) && skip(format, 'h'))
        return skip(format, 'h') ? CHAR : SHORT;
    if ((NEEDS(LONG) || NEEDS(LONG_LONG) || NEEDS(DOUBLE)) && skip(format, 'l'))
        return NEEDS(LONG_LONG) && skip(format, 'l') ? LONG_LONG : LONG;
    if ((NEEDS(LONG_LONG) && skip(format, 'j')) || (NEEDS(LONG_DOUBLE) && skip(format, 'L')))
        return LONG_LONG;
    if (NEEDS(SIZE) && (skip(format, 'z') || skip(format, 't')))
        return LENGTH_OF(size_t);
    return INT;
}

static inline int read_count(FORMAT **format)
{
    int count = 0;

    for (small digit; (digit = **format - '0') < 10; ++*format)
        count = (count * 4 + count) * 2 + digit;
    return count;
}

static inline void store_integer(void *place, small length, integer value)
{
    if (NEEDS(SHORT) && length == CHAR)
        *(signed char *)place = value;
    else if (NEEDS(SHORT) && length == SHORT)
        *(short *)place = value;
    else if (NEEDS_LENGTH(LONG) && length == LONG)
        *(long *)place = value;
    else if (NEEDS_LENGTH(LONG_LONG) && length == LONG_LONG)
        *(long long *)place = value;
    else
        *(int *)place = value;
}

/* The body of a function that passes its variable arguments on. */
#define FORWARD(function, ...)                     \
    va_list arguments;                             \
    va_start(arguments, format);                   \
    int count = function(__VA_ARGS__, arguments);  \
    va_end(arguments);                             \
    return count

#endif
