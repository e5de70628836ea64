/* The printf family. No member calls another, so a program may define any of them itself. */
#define FAMILY PRINT_NEEDS
#ifndef NAME
#define NAME(name) name
#endif

#include <stdarg.h>
#include <stdio.h>
#include "conversion.h"
#include "hooks.h"
#include "printf-field.h"
#include "printf-float.h"

enum { INTEGER_BITS = sizeof(integer) * CHAR_BIT };

/* Divides by the base, and returns the remainder. A bit at a time takes far less code than a
 * division of long integers, and than any division on a small machine. */
static inline small take_digit(integer *value, small base)
{
    small digit = 0;

    if (*value <= UINT_MAX && ((DIVIDES && !BY_OCTETS) || INTEGER_BITS > 32)) {
        digit = (unsigned)*value % base;
        *value = (unsigned)*value / base;
        return digit;
    }
    for (small bits = INTEGER_BITS; bits != 0; bits--) {
        digit <<= 1;
        if (HAS_TOP_BIT(*value))
            digit |= 1;
        *value <<= 1;
        if (digit >= base) {
            digit -= base;
            *value |= 1;
        }
    }
    return digit;
}

static inline integer next_integer(va_list *arguments, small length, _Bool is_signed)
{
    if (NEEDS_LENGTH(LONG_LONG) && length == LONG_LONG)
        return va_arg(*arguments, long long);
    if (NEEDS_LENGTH(LONG) && length == LONG) {
        long value = va_arg(*arguments, long);

        return is_signed ? (integer)value : (unsigned long)value;
    }

    int value = va_arg(*arguments, int);

    if (NEEDS(SHORT) && length == CHAR)
        value = is_signed ? (signed char)value : (unsigned char)value;
    if (NEEDS(SHORT) && length == SHORT)
        value = is_signed ? (short)value : (unsigned short)value;
    return is_signed ? (integer)value : (unsigned)value;
}

/* Spells the next argument so that it ends at `end`, and returns its start. */
static inline char *spell_integer(char *end, struct conversion *conversion, small length, va_list *arguments)
{
    char letter = conversion->letter, *first = end;
    _Bool is_signed = IS(letter, SIGNED, 'd') || IS(letter, INTEGER, 'i'), is_pointer = IS(letter, POINTER, 'p');
    small base = IS(letter, HEX, 'x') || is_pointer ? 16 : IS(letter, OCTAL, 'o') ? 8 : 10;
    integer value = next_integer(arguments, is_pointer ? LENGTH_OF(void *) : length, is_signed);

    if (!is_signed) {
        conversion->sign = 0;
    } else if (HAS_TOP_BIT(value)) {
        conversion->sign = '-';
        value = -value;
    }
    if ((is_pointer || (IS_ALTERNATE(conversion) && base == 16)) && value != 0)
        conversion->is_hex = 1;
    if (HAS_PRECISION(conversion))
        conversion->zeros = 0;
    if (value != 0 || !HAS_PRECISION(conversion))
        do
            *--first = digit_character(conversion, take_digit(&value, base));
        while (value != 0);
    if (NEEDS(OCTAL) && IS_ALTERNATE(conversion) && base == 8 && (first == end || *first != '0'))
        *--first = '0';
    return first;
}

#ifdef __FLASH
/* The conversion %S. */
static inline void format_flash_text(struct sink *sink, struct conversion *conversion, const __flash char *text)
{
    int length = 0;

    while ((!HAS_PRECISION(conversion) || length < conversion->precision) && text[length])
        length++;
    conversion->sign = conversion->zeros = 0;

    int padding = open_field(sink, conversion, length);

    while (length-- > 0)
        emit(sink, *text++);
    close_field(sink, padding);
}
#endif

/* The conversions %ls and %lc. Returns whether all was ASCII, which is all that the C locale has. */
static inline _Bool format_wide_text(struct sink *sink, struct conversion *conversion, va_list *arguments)
{
    wchar_t single;
    const wchar_t *text = &single;
    int length = 0;

    if (conversion->letter == 'c') {
        single = va_arg(*arguments, __typeof__(+(__WINT_TYPE__)0));
        length = 1;
    } else {
        text = va_arg(*arguments, const wchar_t *);
        while ((!HAS_PRECISION(conversion) || length < conversion->precision) && text[length])
            length++;
    }
    conversion->sign = conversion->zeros = 0;

    int padding = open_field(sink, conversion, length);

    for (; length > 0; length--, text++) {
        if (*text & ~(wchar_t)0x7f)
            return 0;
        emit(sink, *text);
    }
    close_field(sink, padding);
    return 1;
}

/* Reads the flags, the width and the precision. */
static inline void read_options(FORMAT **format, struct conversion *conversion, va_list *arguments)
{
    for (;; ++*format) {
        char flag = **format;

        if (NEEDS(LEFT) && flag == '-')
            conversion->left = 1;
        else if (NEEDS(ZEROS) && flag == '0')
            conversion->zeros = 1;
        else if (NEEDS(ALTERNATE) && flag == '#')
            conversion->alternate = 1;
        else if (NEEDS(PLUS) && (flag == '+' || flag == ' '))
            conversion->sign |= flag; /* The plus has the space's bit, and so prevails. */
        else
            break;
    }
    if (NEEDS(STAR) && skip(format, '*')) {
        conversion->width = va_arg(*arguments, int);
        if (conversion->width < 0) {
            conversion->left = 1;
            conversion->width = -conversion->width;
        }
    } else if (NEEDS(WIDTH)) {
        conversion->width = read_count(format);
    }
    if (NEEDS(PRECISION) && skip(format, '.'))
        conversion->precision = NEEDS(STAR) && skip(format, '*') ? va_arg(*arguments, int) : read_count(format);
}

/* Carries out the conversion that follows a percent sign. Returns whether it is one that C has. */
static inline _Bool convert(struct sink *sink, FORMAT **format, va_list *arguments)
{
    struct conversion conversion = { .precision = -1 };

    read_options(format, &conversion, arguments);

    small length = read_length(format);
    char letter = *(*format)++;

    if (NEEDS(CAPITALS) && (small)(letter - 'A') <= 'Z' - 'A') {
        conversion.capitals = 1;
        letter += 'a' - 'A';
    }
    conversion.letter = letter;
    if (IS_FLOAT(letter)) {
        format_float(sink, &conversion, length, arguments);
        return 1;
    }
    if (IS(letter, POSITION, 'n')) {
        store_integer(va_arg(*arguments, void *), length, sink->count);
        return 1;
    }
    if (IS_WIDE(length) && (letter == 's' || letter == 'c'))
        return format_wide_text(sink, &conversion, arguments);
#ifdef __FLASH
    if (IS(letter, TEXT, 's') && NEEDS(CAPITALS) && conversion.capitals) {
        format_flash_text(sink, &conversion, va_arg(*arguments, const __flash char *));
        return 1;
    }
#endif

    char spelling[INTEGER_BITS / 3 + 2], *first = spelling, *end = spelling + 1;
    int zeros = 0;

    if (IS(letter, TEXT, 's') && (!NEEDS(INVALID) || length == INT)) {
        first = va_arg(*arguments, char *);
        if (!first)
            first = "(null)";
        for (end = first; (!HAS_PRECISION(&conversion) || end - first < conversion.precision) && *end;)
            end++;
        conversion.sign = conversion.zeros = 0;
    } else if (IS(letter, CHARACTER, 'c') || IS(letter, PERCENT, '%')) {
        *first = IS(letter, PERCENT, '%') ? '%' : va_arg(*arguments, int);
        conversion.sign = conversion.zeros = 0;
    } else if (NEEDS(INVALID) ? IS_INTEGER(letter) : NEEDS(ANY_INTEGER)) {
        end = spelling + sizeof spelling;
        first = spell_integer(end, &conversion, length, arguments);
        if (NEEDS(PRECISION) && conversion.precision > end - first)
            zeros = conversion.precision - (end - first);
    } else {
        return !NEEDS(INVALID);
    }

    int padding = open_field(sink, &conversion, zeros + (end - first));

    if (NEEDS(PRECISION) && NEEDS(ANY_INTEGER))
        repeat(sink, '0', zeros);
    while (first != end)
        emit(sink, *first++);
    close_field(sink, padding);
    return 1;
}

/* Writes to the `size` bytes at `text`, or to the console if that is null. */
int NAME(__burg_format)(char *text, size_t size, const char *start, va_list list)
{
    FORMAT *format = (FORMAT *)start;
    struct sink state = { text, size - (size != 0) }, *sink = HAS_SINK ? &state : NULL;
    va_list arguments;

    va_copy(arguments, list);
    for (char c; (c = *format++);) {
        if (!NEEDS(ANY_CONVERSION) || c != '%') {
            emit(sink, c);
        } else if (!convert(sink, &format, &arguments)) {
            state.count = -1;
            break;
        }
    }
    va_end(arguments);
    if (NEEDS(STRING) && size != 0)
        *state.text = 0;
    return state.count;
}

#define TO_CONSOLE NULL, 0
/* With no room the text may be null, and any other address will do. */
#define TO_STRING(text, size) NEEDS(CONSOLE) && !(size) ? (char *)format : (text), size

int NAME(vprintf)(const char *format, va_list arguments)
{
    return NAME(__burg_format)(TO_CONSOLE, format, arguments);
}

int NAME(vfprintf)(FILE *stream, const char *format, va_list arguments)
{
    return NAME(__burg_format)(TO_CONSOLE, format, arguments);
}

int NAME(vsprintf)(char *text, const char *format, va_list arguments)
{
    return NAME(__burg_format)(TO_STRING(text, SIZE_MAX), format, arguments);
}

int NAME(vsnprintf)(char *text, size_t size, const char *format, va_list arguments)
{
    return NAME(__burg_format)(TO_STRING(text, size), format, arguments);
}

int NAME(printf)(const char *format, ...)
{
    FORWARD(NAME(__burg_format), TO_CONSOLE, format);
}

int NAME(fprintf)(FILE *stream, const char *format, ...)
{
    FORWARD(NAME(__burg_format), TO_CONSOLE, format);
}

int NAME(sprintf)(char *text, const char *format, ...)
{
    FORWARD(NAME(__burg_format), TO_STRING(text, SIZE_MAX), format);
}

int NAME(snprintf)(char *text, size_t size, const char *format, ...)
{
    FORWARD(NAME(__burg_format), TO_STRING(text, size), format);
}
