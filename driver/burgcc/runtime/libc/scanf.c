/* sscanf. A bare machine has no input for the rest of the family to read. */
#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "length.h"

/* The most characters of a number that has a field width. */
enum { LONGEST_FIELD = 127 };

struct field {
    const char *letter; /* in the format */
    enum length length;
    int width;   /* zero if none was given */
    void *place; /* null if the value is not kept */
};

static const char *skip_space(const char *text)
{
    while (isspace(*text))
        text++;
    return text;
}

/* The bracket that closes the set that opens at `set`, or null. */
static const char *end_of_set(const char *set)
{
    set += set[1] == '^' ? 2 : 1;
    return *set ? strchr(set + 1, ']') : NULL;
}

static _Bool in_set(const char *set, unsigned char c)
{
    const char *end = end_of_set(set);
    _Bool negated = set[1] == '^';

    for (set += 1 + negated; set < end; set++) {
        unsigned char first = *set;

        if (set[1] == '-' && set + 2 < end)
            set += 2;
        if (c >= first && c <= (unsigned char)*set)
            return !negated;
    }
    return negated;
}

/* Each of the two scanners returns the number of characters that it took. */
static int scan_text(const char *text, const struct field *field)
{
    char letter = *field->letter;
    int most = field->width ? field->width : letter == 'c' ? 1 : INT_MAX, length = 0;

    while (length < most && text[length]
           && (letter == 'c' || (letter == 's' ? !isspace(text[length]) : in_set(field->letter, text[length]))))
        length++;
    if (field->place && length > 0) {
        memcpy(field->place, text, length);
        if (letter != 'c')
            ((char *)field->place)[length] = 0;
    }
    return length;
}

static int scan_number(const char *text, const struct field *field)
{
    char copy[LONGEST_FIELD + 1] = "", *end, letter = tolower(*field->letter);
    union { long long integer; float single; double plain; long double wide; } value;
    size_t size;

    if (field->width)
        text = strncat(copy, text, field->width < LONGEST_FIELD ? field->width : LONGEST_FIELD);
    if (strchr("diouxp", letter)) {
        int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'x' || letter == 'p' ? 16 : 10;

        value.integer = strtoull(text, &end, base);
        if (field->place && end != text)
            store_integer(field->place, letter == 'p' ? LENGTH_OF(void *) : field->length, value.integer);
        return end - text;
    }
    if (!strchr("aefg", letter))
        return 0;
    if (field->length == LONG_LONG) {
        value.wide = strtold(text, &end);
        size = sizeof value.wide;
    } else if (field->length == LONG) {
        value.plain = strtod(text, &end);
        size = sizeof value.plain;
    } else {
        value.single = strtof(text, &end);
        size = sizeof value.single;
    }
    if (field->place && end != text)
        memcpy(field->place, &value, size);
    return end - text;
}

int vsscanf(const char *text, const char *format, va_list arguments)
{
    const char *at = text;
    int stored = 0;

    for (; *format; format++) {
        if (isspace(*format)) {
            at = skip_space(at);
            continue;
        }
        if (*format != '%' || *++format == '%') {
            at = *format == '%' ? skip_space(at) : at;
            if (*at != *format)
                break;
            at++;
            continue;
        }

        struct field field;
        _Bool kept = *format != '*';

        format += !kept;
        field.width = read_count(&format);
        field.length = read_length(&format);
        field.letter = format;
        if (!*format || (*format == '[' && !(format = end_of_set(format))))
            return stored;
        field.place = kept ? va_arg(arguments, void *) : NULL;
        if (*field.letter == 'n') {
            if (kept)
                store_integer(field.place, field.length, at - text);
            continue;
        }
        if (!strchr("c[", *field.letter))
            at = skip_space(at);

        int taken = strchr("cs[", *field.letter) ? scan_text(at, &field) : scan_number(at, &field);

        if (taken == 0)
            break;
        at += taken;
        stored += kept;
    }
    return *format && !*at && stored == 0 ? EOF : stored;
}

int sscanf(const char *text, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    int stored = vsscanf(text, format, arguments);
    va_end(arguments);
    return stored;
}
