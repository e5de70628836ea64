/* The printf family: reading the format, and every conversion but those of floats. */
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include "format.h"
#include "hooks.h"
#include "length.h"

void __burg_emit(struct sink *sink, int c, int count)
{
    for (; count > 0; count--, sink->count++) {
        if (sink->console) {
            __burg_put((unsigned char)c);
        } else if (sink->room > 0) {
            *sink->text++ = c;
            sink->room--;
        }
    }
}

static void emit_text(struct sink *sink, const char *text, int length)
{
    while (length-- > 0)
        __burg_emit(sink, *text++, 1);
}

int __burg_open_field(struct sink *sink, const struct conversion *conversion, int length)
{
    int prefix_length = strlen(conversion->prefix);
    int padding = conversion->width - prefix_length - length;

    if (!conversion->left && !conversion->zeros)
        __burg_emit(sink, ' ', padding);
    emit_text(sink, conversion->prefix, prefix_length);
    if (!conversion->left && conversion->zeros)
        __burg_emit(sink, '0', padding);
    return conversion->left ? padding : 0;
}

static void format_text(struct sink *sink, struct conversion *conversion, const char *text, int length)
{
    conversion->zeros = 0;
    int padding = __burg_open_field(sink, conversion, length);

    emit_text(sink, text, length);
    __burg_emit(sink, ' ', padding);
}

static void format_integer(struct sink *sink, struct conversion *conversion, unsigned long long value)
{
    char digits[sizeof value * CHAR_BIT / 3 + 1], *end = digits + sizeof digits, *first = end;
    unsigned base = conversion->letter == 'x' ? 16 : conversion->letter == 'o' ? 8 : 10;

    if (conversion->alternate && base == 16 && value != 0) {
        add_prefix(conversion, '0');
        add_prefix(conversion, 'x');
    }
    for (; value > UINT_MAX; value /= base)
        *--first = digit_character(conversion, value % base);
    for (unsigned rest = value; rest != 0; rest /= base)
        *--first = digit_character(conversion, rest % base);

    int length = end - first;
    int zeros = (conversion->precision < 0 ? 1 : conversion->precision) - length;

    if (zeros <= 0)
        zeros = conversion->alternate && base == 8;
    if (conversion->precision >= 0)
        conversion->zeros = 0;

    int padding = __burg_open_field(sink, conversion, zeros + length);

    __burg_emit(sink, '0', zeros);
    emit_text(sink, first, length);
    __burg_emit(sink, ' ', padding);
}

static long long next_signed(va_list *arguments, enum length length)
{
    switch (length) {
    case CHAR: return (signed char)va_arg(*arguments, int);
    case SHORT: return (short)va_arg(*arguments, int);
    case INT: return va_arg(*arguments, int);
    case LONG: return va_arg(*arguments, long);
    default: return va_arg(*arguments, long long);
    }
}

static unsigned long long next_unsigned(va_list *arguments, enum length length)
{
    static const unsigned long long masks[] = { UCHAR_MAX, USHRT_MAX, UINT_MAX, ULONG_MAX, ULLONG_MAX };

    return next_signed(arguments, length) & masks[length];
}

/* Reads the flags, the width and the precision. */
static void read_options(const char **format, struct conversion *conversion, va_list *arguments)
{
    for (;; ++*format) {
        if (**format == '-')
            conversion->left = 1;
        else if (**format == '0')
            conversion->zeros = 1;
        else if (**format == '#')
            conversion->alternate = 1;
        else if (**format == '+' || **format == ' ')
            conversion->plus = conversion->plus == '+' ? '+' : **format;
        else
            break;
    }
    conversion->width = **format == '*' ? ++*format, va_arg(*arguments, int) : read_count(format);
    if (conversion->width < 0) {
        conversion->left = 1;
        conversion->width = -conversion->width;
    }
    if (**format == '.') {
        ++*format;
        conversion->precision = **format == '*' ? ++*format, va_arg(*arguments, int) : read_count(format);
    }
}

/* Returns whether the conversion is one that C has. */
static _Bool convert(struct sink *sink, struct conversion *conversion, enum length length, va_list *arguments)
{
    switch (conversion->letter) {
    case 'd': case 'i': {
        long long value = next_signed(arguments, length);

        add_prefix(conversion, value < 0 ? '-' : conversion->plus);
        format_integer(sink, conversion, value < 0 ? -(unsigned long long)value : (unsigned long long)value);
        return 1;
    }
    case 'o': case 'u': case 'x':
        format_integer(sink, conversion, next_unsigned(arguments, length));
        return 1;
    case 'p':
        conversion->letter = 'x';
        conversion->alternate = 1;
        format_integer(sink, conversion, (uintptr_t)va_arg(*arguments, void *));
        return 1;
    case 'a': case 'e': case 'f': case 'g': {
        long double value = length == LONG_LONG ? va_arg(*arguments, long double) : va_arg(*arguments, double);
        wide_parts x;

        UNPACK(LONG_DOUBLE)(value, &x);
        __burg_format_float(sink, conversion, &x);
        return 1;
    }
    case 'c':
        format_text(sink, conversion, &(char){ va_arg(*arguments, int) }, 1);
        return 1;
    case 's': {
        const char *text = va_arg(*arguments, const char *);

        if (length != INT)
            return 0;
        text = text ? text : "(null)";
        format_text(sink, conversion, text, strnlen(text, conversion->precision < 0 ? INT_MAX : conversion->precision));
        return 1;
    }
    case 'n':
        store_integer(va_arg(*arguments, void *), length, sink->count);
        return 1;
    case '%':
        __burg_emit(sink, '%', 1);
        return 1;
    default:
        return 0;
    }
}

int __burg_format(struct sink *sink, const char *format, va_list list)
{
    va_list arguments;
    _Bool valid = 1;

    va_copy(arguments, list);
    for (; valid && *format; format++) {
        if (*format != '%') {
            __burg_emit(sink, *format, 1);
            continue;
        }

        struct conversion conversion = { .precision = -1 };

        format++;
        read_options(&format, &conversion, &arguments);

        enum length length = read_length(&format);

        conversion.capitals = *format >= 'A' && *format <= 'Z';
        conversion.letter = conversion.capitals ? *format - 'A' + 'a' : *format;
        valid = convert(sink, &conversion, length, &arguments);
    }
    va_end(arguments);
    return valid ? sink->count : -1;
}

int vfprintf(FILE *stream, const char *format, va_list arguments)
{
    (void)stream;
    return __burg_format(&(struct sink){ .console = 1 }, format, arguments);
}

int vprintf(const char *format, va_list arguments)
{
    return vfprintf(stdout, format, arguments);
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments)
{
    struct sink sink = { .text = text, .room = size ? size - 1 : 0 };
    int count = __burg_format(&sink, format, arguments);

    if (size)
        *sink.text = 0;
    return count;
}

int vsprintf(char *text, const char *format, va_list arguments)
{
    return vsnprintf(text, SIZE_MAX, format, arguments);
}

/* The body of a function that passes its variable arguments on. */
#define FORWARD(function, ...)                     \
    va_list arguments;                             \
    va_start(arguments, format);                   \
    int count = function(__VA_ARGS__, arguments);  \
    va_end(arguments);                             \
    return count

int printf(const char *format, ...) { FORWARD(vfprintf, stdout, format); }
int fprintf(FILE *stream, const char *format, ...) { FORWARD(vfprintf, stream, format); }
int sprintf(char *text, const char *format, ...) { FORWARD(vsprintf, text, format); }
int snprintf(char *text, size_t size, const char *format, ...) { FORWARD(vsnprintf, text, size, format); }
