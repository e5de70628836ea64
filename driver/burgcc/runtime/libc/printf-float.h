/* Part of printf.c: the conversions %a, %e, %f and %g. Every digit is exact, ties round to even, and
 * no float arithmetic is used, so a machine without floats does not link it for printf's sake. */
#include "decimal.h"
#include "real.h"

/* Whether the conversion is of that style, which %g may have come to. */
#define NEEDS_STYLE(part) (NEEDS(part) || NEEDS(GENERAL))
#define IS_HEX_FLOAT(conversion) IS((conversion)->letter, HEX_FLOAT, 'a')
#define IS_FIXED(conversion) \
    (NEEDS_STYLE(FIXED) && (!(NEEDS_STYLE(EXPONENT) || NEEDS(HEX_FLOAT)) || (conversion)->letter == 'f'))

/* Keeps that many digits of a number that has no trailing zeros. */
static inline void round_to(struct decimal *number, int kept, small base)
{
    if (kept >= number->count)
        return;
    if (kept < 0) {
        number->count = 0;
        return;
    }

    unsigned char *first = number->digits, *end = first + kept;
    _Bool is_tie = *end == base / 2 && kept + 1 == number->count;

    if (is_tie ? kept > 0 && end[-1] & 1 : *end >= base / 2) {
        while (end != first && end[-1] == base - 1)
            end--;
        if (end == first) {
            *end++ = 0;
            number->point++;
        }
        end[-1]++;
    }
    number->count = end - first;
    if (NEEDS(GENERAL))
        trim_zeros(number);
}

/* Rounds for %g, and turns the conversion into the %e or %f that it stands for. */
static inline void choose_style(struct conversion *conversion, struct decimal *number)
{
    int digits = conversion->precision > 0 ? conversion->precision : 1;

    round_to(number, digits, 10);
    conversion->letter = number->point < -3 || number->point > digits ? 'e' : 'f';
    if (!IS_ALTERNATE(conversion))
        digits = number->count;
    digits -= conversion->letter == 'e' ? 1 : number->point;
    conversion->precision = digits > 0 ? digits : 0;
}

/* Spells an exponent so that it ends at `end`, and returns its start. */
static inline char *spell_exponent(char *end, const struct conversion *conversion, int exponent)
{
    char *first = end;
    unsigned rest = exponent < 0 ? -exponent : exponent;

    do {
        unsigned tens = 0;

        for (; rest >= 10; rest -= 10)
            tens++;
        *--first = '0' + rest;
        rest = tens;
    } while (rest != 0 || (first == end - 1 && !IS_HEX_FLOAT(conversion)));
    *--first = exponent < 0 ? '-' : '+';
    *--first = cased(conversion, IS_HEX_FLOAT(conversion) ? 'p' : 'e');
    return first;
}

/* Writes `number` times 2^exponent. For %a, its digits are hexadecimal ones. */
static inline void format_finite(struct sink *sink, struct conversion *conversion, struct decimal *number,
                                 int exponent)
{
    char suffix[8], *end = suffix + sizeof suffix, *first = end;

    if (IS_HEX_FLOAT(conversion)) {
        conversion->is_hex = 1;
        trim_zeros(number);
    } else {
        __burg_decimal_scale(number, exponent);
    }
    if (number->count == 0)
        number->point = 1;
    if (!HAS_PRECISION(conversion))
        conversion->precision = !IS_HEX_FLOAT(conversion) ? 6 : number->count - (number->count > 0);
    if (IS(conversion->letter, GENERAL, 'g'))
        choose_style(conversion, number);

    int fraction = conversion->precision;

    /* No digit lies so far down, and the sum could overflow. */
    if (fraction < INT_MAX / 2)
        round_to(number, fraction + (IS_FIXED(conversion) ? number->point : 1), IS_HEX_FLOAT(conversion) ? 16 : 10);

    int point = number->point;

    if (!IS_FIXED(conversion)) {
        first = spell_exponent(end, conversion, IS_HEX_FLOAT(conversion) ? exponent : point - 1);
        point = 1;
    }

    /* Places count from the first digit, before which a zero may stand. */
    int place = point > 0 ? 0 : point - 1, last = point + fraction;
    _Bool has_point = fraction > 0 || IS_ALTERNATE(conversion);
    int padding = open_field(sink, conversion, last - place + has_point + (end - first));

    do {
        emit(sink, digit_character(conversion, digit_at(number, place)));
        if (++place == point && has_point)
            emit(sink, '.');
    } while (place != last);
    while (first != end)
        emit(sink, *first++);
    close_field(sink, padding);
}

static inline void format_special(struct sink *sink, struct conversion *conversion, const char *name)
{
    conversion->zeros = 0;

    int padding = open_field(sink, conversion, 3);

    while (*name)
        emit(sink, cased(conversion, *name++));
    close_field(sink, padding);
}

/* Each type has its own function, so that the stack holds digits only for the type at hand, and only
 * while one is written. */
#define FORMATTER(name, type, mode, limits)                                                        \
    NEVER_INLINE static inline void name(struct sink *sink, struct conversion *conversion, type a) \
    {                                                                                              \
        enum { N = BITS(WORK(mode)) };                                                             \
        DECIMAL(number, limits);                                                                   \
        PARTS(mode) x;                                                                             \
        int exponent = 0;                                                                          \
                                                                                                   \
        UNPACK(mode)(a, &x);                                                                       \
        if (x.negative)                                                                            \
            conversion->sign = '-';                                                                \
        if (__DBL_HAS_INFINITY__ && x.kind >= INFINITE) {                                          \
            format_special(sink, conversion, x.kind == INFINITE ? "inf" : "nan");                  \
            return;                                                                                \
        }                                                                                          \
        if (x.kind == FINITE && IS_HEX_FLOAT(conversion)) {                                        \
            exponent = x.exponent;                                                                 \
            digits[number.count++] = 1;                                                            \
            for (x.significand <<= 1; x.significand != 0; x.significand <<= 4)                     \
                digits[number.count++] = x.significand >> (N - 4);                                 \
        } else if (x.kind == FINITE) {                                                             \
            for (exponent = x.exponent + 1; x.significand != 0; exponent -= DECIMAL_STEP) {        \
                __burg_decimal_shift_in(&number, DECIMAL_STEP, x.significand >> (N - DECIMAL_STEP)); \
                x.significand <<= DECIMAL_STEP;                                                    \
            }                                                                                      \
        }                                                                                          \
        format_finite(sink, conversion, &number, exponent);                                        \
    }
FORMATTER(format_double, double, DOUBLE, DBL)
FORMATTER(format_long_double, long double, LONG_DOUBLE, LDBL)

static inline void format_float(struct sink *sink, struct conversion *conversion, small length, va_list *arguments)
{
    if (NEEDS(LONG_DOUBLE) && LDBL_MANT_DIG > DBL_MANT_DIG && length == LONG_LONG)
        format_long_double(sink, conversion, va_arg(*arguments, long double));
    else
        format_double(sink, conversion, va_arg(*arguments, double));
}
