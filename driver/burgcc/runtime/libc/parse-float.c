/* Floats from text, correctly rounded. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include "decimal.h"
#include "parse.h"
#include "real.h"

/* Exponents are held to a size that is out of every float's range and within an int's. */
#define EXPONENT_LIMIT (LDBL_MAX_EXP + LDBL_MANT_DIG + 16)

static int limit(long exponent)
{
    return exponent > EXPONENT_LIMIT ? EXPONENT_LIMIT : exponent < -EXPONENT_LIMIT ? -EXPONENT_LIMIT : exponent;
}

static _Bool skip_word(const char **text, const char *word)
{
    _Bool found = strncasecmp(*text, word, strlen(word)) == 0;

    *text += found ? strlen(word) : 0;
    return found;
}

static _Bool starts_number(const char *text, int base)
{
    return digit_value(text[*text == '.']) < base;
}

/* Reads digits with at most one point among them. Returns the place of the point. */
static long read_digits(const char **text, int base, struct decimal *number)
{
    long point = 0;

    for (_Bool fraction = 0;; ++*text) {
        int digit = digit_value(**text);

        if (**text == '.' && !fraction) {
            fraction = 1;
        } else if (digit >= base) {
            return point;
        } else if (digit == 0 && number->count == 0) {
            point -= fraction;
        } else {
            append_digit(number, digit);
            point += !fraction;
        }
    }
}

static long read_exponent(const char **text, char letter)
{
    const char *at = *text + 1;
    long exponent = 0;

    if (tolower(**text) != letter)
        return 0;

    _Bool negative = skip_sign(&at);

    for (; isdigit(*at); *text = ++at)
        if (exponent < 100000000)
            exponent = exponent * 10 + (*at - '0');
    return negative ? -exponent : exponent;
}

/* Sets the significand and exponent from hexadecimal digits, of which the first is not zero. */
static void from_hexadecimal(struct decimal *number, long exponent, wide_parts *x)
{
    int place = 0;

    for (; place < WIDE_BITS / 4; place++)
        x->significand = x->significand << 4 | digit_at(number, place);
    for (; x->significand >> (WIDE_BITS - 1) == 0; exponent--)
        x->significand <<= 1;
    trim_zeros(number);
    x->significand |= number->count > place || number->truncated;
    x->exponent = limit(exponent - 1);
}

/* Removes the whole part of a small number and returns it. */
static unsigned take_whole_part(struct decimal *number)
{
    unsigned whole = 0;
    int taken = 0;

    for (; taken < number->point; taken++)
        whole = whole * 10 + digit_at(number, taken);
    while (taken < number->count && number->digits[taken] == 0)
        taken++;
    number->point -= taken;
    number->count = taken < number->count ? number->count - taken : 0;
    memmove(number->digits, number->digits + taken, number->count);
    return whole;
}

/* Sets the significand and exponent from a decimal number that is not zero. */
static void from_decimal(struct decimal *number, wide_parts *x)
{
    x->exponent = -1;
    /* Scales into [1/2, 1), or gives up once the exponent is out of every range. */
    while (number->point != 0 || number->digits[0] < 5) {
        int bits = number->point != 0 ? -3 * number->point : 1;

        x->exponent -= bits;
        if (limit(x->exponent) != x->exponent) {
            x->significand = TOP_BIT(WORK(LONG_DOUBLE));
            return;
        }
        __burg_decimal_scale(number, bits);
    }
    for (int bits = 0; bits < WIDE_BITS; bits += 8) {
        __burg_decimal_scale(number, 8);
        x->significand = x->significand << 8 | take_whole_part(number);
    }
    x->significand |= number->count > 0 || number->truncated;
}

/* Reads what may follow "nan". */
static void skip_payload(const char **text)
{
    const char *at = *text;

    if (*at++ != '(')
        return;
    while (isalnum(*at) || *at == '_')
        at++;
    if (*at == ')')
        *text = at + 1;
}

void __burg_parse_float(const char *text, char **end, wide_parts *x)
{
    const char *at = text;
    struct decimal number;

    *x = (wide_parts){ .kind = ZERO, .negative = skip_space_and_sign(&at) };
    number.count = number.truncated = 0;
    if (has_hex_prefix(at) && starts_number(at + 2, 16)) {
        at += 2;
        long exponent = 4 * read_digits(&at, 16, &number);

        exponent += read_exponent(&at, 'p');
        if (number.count > 0) {
            x->kind = FINITE;
            from_hexadecimal(&number, exponent, x);
        }
    } else if (starts_number(at, 10)) {
        long point = read_digits(&at, 10, &number);

        number.point = limit(point + read_exponent(&at, 'e'));
        if (number.count > 0) {
            x->kind = FINITE;
            from_decimal(&number, x);
        }
    } else if (skip_word(&at, "infinity") || skip_word(&at, "inf")) {
        x->kind = INFINITE;
    } else if (__DBL_HAS_INFINITY__ && skip_word(&at, "nan")) {
        x->kind = NOT_A_NUMBER;
        skip_payload(&at);
    } else {
        x->negative = 0;
        at = text;
    }
    if (end)
        *end = (char *)at;
}

/* Whether a number rounds to 2^most_exponent or more. */
static _Bool overflows(const wide_parts *x, int most_exponent, int precision)
{
    _Bool rounds_up = (wide_significand)~x->significand >> (WIDE_BITS - precision - 1) == 0;

    return x->kind == INFINITE || (x->kind == FINITE && x->exponent + rounds_up >= most_exponent);
}

#define PARSER(name, type, mode, limits, huge)                                       \
    type name(const char *text, char **end)                                          \
    {                                                                                \
        wide_parts x;                                                                \
                                                                                     \
        __burg_parse_float(text, end, &x);                                           \
        if (overflows(&x, limits##_MAX_EXP, limits##_MANT_DIG)) {                    \
            if (x.kind == FINITE || !__DBL_HAS_INFINITY__)                           \
                errno = ERANGE;                                                      \
            return x.negative ? -huge : huge;                                        \
        }                                                                            \
        if (x.kind == FINITE && x.exponent < limits##_MIN_EXP - 1)                   \
            errno = ERANGE;                                                          \
        return PACK(mode)(&(PARTS(mode)){                                            \
            RESIZE(WORK(LONG_DOUBLE), WORK(mode), x.significand), x.exponent, x.kind, x.negative }); \
    }
PARSER(strtof, float, sf, FLT, HUGE_VALF)
PARSER(strtod, double, DOUBLE, DBL, HUGE_VAL)
PARSER(strtold, long double, LONG_DOUBLE, LDBL, HUGE_VALL)

double atof(const char *text)
{
    return strtod(text, NULL);
}
