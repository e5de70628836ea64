/* Floats from text, correctly rounded: for strtod, which reads a string and can go back in it, and for
 * scanf, which can do neither. The file that includes this one first defines `struct reader` and:
 *
 *     peek(reader)    the next character, or 0 at the end
 *     take(reader)    passes that character
 *     accept(reader)  notes that all that was taken so far is a number */
#include "parse.h"
#include "reading.h"

/* Takes as much of a word as there is, in either case. Returns whether that was all. */
static inline _Bool take_word(struct reader *reader, const char *word)
{
    for (; *word && small_letter(peek(reader)) == *word; word++)
        take(reader);
    return !*word;
}

/* Says whether the sign was a minus. */
static inline _Bool take_sign(struct reader *reader)
{
    char sign = peek(reader);

    if (sign == '+' || sign == '-')
        take(reader);
    return sign == '-';
}

static inline void read_special(struct reader *reader, struct reading *x)
{
    _Bool is_infinite = small_letter(peek(reader)) == 'i';

    if (!take_word(reader, is_infinite ? "inf" : "nan") || !(is_infinite || __DBL_HAS_INFINITY__))
        return;
    accept(reader);
    x->kind = is_infinite ? INFINITE : NOT_A_NUMBER;
    if (is_infinite) {
        if (take_word(reader, "inity"))
            accept(reader);
    } else if (peek(reader) == '(') {
        do
            take(reader);
        while (digit_value(peek(reader)) < 36 || peek(reader) == '_');
        if (peek(reader) == ')') {
            take(reader);
            accept(reader);
        }
    }
}

/* Reads what follows the letter of an exponent. */
static inline int read_exponent(struct reader *reader)
{
    _Bool negative = take_sign(reader);
    int exponent = 0;

    for (small digit; (digit = digit_value(peek(reader))) < 10; accept(reader)) {
        exponent = exponent < FARTHEST_PLACE / 10 ? (exponent * 4 + exponent) * 2 + (int)digit : FARTHEST_PLACE;
        take(reader);
    }
    return negative ? -exponent : exponent;
}

static inline void read_float(struct reader *reader, struct reading *x)
{
    _Bool has_digits = 0, is_fraction = 0;
    small base = 10;

    x->negative = take_sign(reader);
    if (peek(reader) == '0') {
        take(reader);
        accept(reader);
        has_digits = !take_word(reader, "x");
        base = has_digits ? 10 : 16;
    }
    for (;; take(reader), has_digits ? accept(reader) : (void)0) {
        small digit = digit_value(peek(reader));

        if (digit < base) {
            __burg_read_digit(x, digit, base, is_fraction);
            has_digits = 1;
        } else if (peek(reader) == '.' && !is_fraction) {
            is_fraction = 1;
        } else {
            break;
        }
    }
    if (!has_digits) {
        if (base == 10 && !is_fraction)
            read_special(reader, x);
    } else if (take_word(reader, base == 10 ? "e" : "p")) {
        *(base == 10 ? &x->number.point : &x->exponent) += read_exponent(reader);
    }
}

/* Defines a function that reads a float of a type. */
#define FLOAT_READER(name, type, limits)                         \
    NEVER_INLINE static inline type name(struct reader *reader)  \
    {                                                            \
        DECIMAL(number, limits);                                 \
        struct reading x = { number };                           \
                                                                 \
        read_float(reader, &x);                                  \
        return __burg_round_##limits(&x);                        \
    }
FLOAT_READER(read_single, float, FLT)
#if DBL_MANT_DIG > FLT_MANT_DIG
FLOAT_READER(read_double, double, DBL)
#else
#define read_double read_single
#endif
#if LDBL_MANT_DIG > DBL_MANT_DIG
FLOAT_READER(read_long_double, long double, LDBL)
#else
#define read_long_double read_double
#endif
