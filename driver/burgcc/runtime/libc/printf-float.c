/* The conversions %a, %e, %f and %g. Every digit is exact, ties round to even, and no float
 * arithmetic is used, so a machine without floats does not link it for printf's sake. */
#include <string.h>
#include "decimal.h"
#include "format.h"

static void to_decimal(const wide_parts *x, struct decimal *number)
{
    int exponent = x->exponent + 1;

    for (wide_significand rest = x->significand; rest != 0; rest <<= 8, exponent -= 8)
        __burg_decimal_shift_in(number, 8, rest >> (WIDE_BITS - 8));
    __burg_decimal_scale(number, exponent);
}

/* Gives the digits of 1.fff in hexadecimal. */
static void to_hexadecimal(const wide_parts *x, struct decimal *number)
{
    append_digit(number, 1);
    for (wide_significand rest = x->significand << 1; rest != 0; rest <<= 4)
        append_digit(number, rest >> (WIDE_BITS - 4));
}

/* Keeps that many digits of a number that has no trailing zeros. */
static void round_to(struct decimal *number, long kept, int base)
{
    if (kept >= number->count)
        return;

    int next = kept < 0 ? 0 : number->digits[kept];
    _Bool tie = next == base / 2 && kept + 1 == number->count;

    number->count = kept < 0 ? 0 : kept;
    if (tie ? digit_at(number, number->count - 1) & 1 : next >= base / 2) {
        while (number->count > 0 && number->digits[number->count - 1] == base - 1)
            number->count--;
        if (number->count == 0) {
            append_digit(number, 0);
            number->point++;
        }
        number->digits[number->count - 1]++;
    }
    trim_zeros(number);
}

/* Spells an exponent so that it ends at `end`, and returns its start. */
static char *spell_exponent(char *end, char letter, int exponent, int least_digits)
{
    for (int rest = exponent < 0 ? -exponent : exponent; least_digits-- > 0 || rest != 0; rest /= 10)
        *--end = '0' + rest % 10;
    *--end = exponent < 0 ? '-' : '+';
    *--end = letter;
    return end;
}

static void emit_cased(struct sink *sink, const struct conversion *conversion, const char *text)
{
    while (*text)
        __burg_emit(sink, cased(conversion, *text++), 1);
}

/* Writes the digits with the point after the first `point` of them, and then the suffix. */
static void emit_number(struct sink *sink, const struct conversion *conversion,
                        const struct decimal *number, int point, const char *suffix)
{
    int whole = point > 0 ? point : 1, fraction = conversion->precision;
    _Bool has_point = fraction > 0 || conversion->alternate;
    int padding = __burg_open_field(sink, conversion, whole + has_point + fraction + strlen(suffix));

    for (int place = -whole; place < fraction; place++) {
        __burg_emit(sink, digit_character(conversion, digit_at(number, point + place)), 1);
        __burg_emit(sink, '.', place == -1 && has_point);
    }
    emit_cased(sink, conversion, suffix);
    __burg_emit(sink, ' ', padding);
}

/* Rounds for %g, and turns the conversion into the %e or %f that it stands for. */
static void choose_style(struct conversion *conversion, struct decimal *number)
{
    int digits = conversion->precision > 0 ? conversion->precision : 1;

    round_to(number, digits, 10);
    conversion->letter = number->point < -3 || number->point > digits ? 'e' : 'f';
    if (!conversion->alternate)
        digits = number->count;
    digits -= conversion->letter == 'e' ? 1 : number->point;
    conversion->precision = digits > 0 ? digits : 0;
}

void __burg_format_float(struct sink *sink, struct conversion *conversion, const wide_parts *x)
{
    struct decimal number;
    char exponent[8] = "", *suffix = exponent + sizeof exponent - 1;

    add_prefix(conversion, x->negative ? '-' : conversion->plus);
    if (x->kind == INFINITE || x->kind == NOT_A_NUMBER) {
        conversion->zeros = 0;
        int padding = __burg_open_field(sink, conversion, 3);

        emit_cased(sink, conversion, x->kind == INFINITE ? "inf" : "nan");
        __burg_emit(sink, ' ', padding);
        return;
    }

    number.count = number.truncated = 0;
    number.point = x->kind == ZERO;
    if (conversion->letter == 'a') {
        add_prefix(conversion, '0');
        add_prefix(conversion, 'x');
        if (x->kind == FINITE)
            to_hexadecimal(x, &number);
        if (conversion->precision < 0)
            conversion->precision = number.count > 0 ? number.count - 1 : 0;
        round_to(&number, conversion->precision + 1L, 16);
        suffix = spell_exponent(suffix, 'p', x->kind == ZERO ? 0 : x->exponent, 1);
    } else {
        if (x->kind == FINITE)
            to_decimal(x, &number);
        if (conversion->precision < 0)
            conversion->precision = 6;
        if (conversion->letter == 'g')
            choose_style(conversion, &number);
        round_to(&number, (long)conversion->precision + (conversion->letter == 'e' ? 1 : number.point), 10);
        if (conversion->letter == 'e')
            suffix = spell_exponent(suffix, 'e', number.point - 1, 2);
    }
    emit_number(sink, conversion, &number, conversion->letter == 'f' ? number.point : 1, suffix);
}
