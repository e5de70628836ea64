/* The scanf family. It looks one character ahead, and only if the field has room for another, so it
 * never waits for input that it does not need. */
#define FAMILY SCAN_NEEDS

#include <stdarg.h>
#include <stdio.h>
#include "conversion.h"
#include "input.h"
#include "parse.h"

struct reader {
    const char *text; /* or null for the console */
    unsigned room;    /* how many more characters the field may take, if it has a width */
    _Bool has_width;
    _Bool accepted;   /* the field so far is a whole one */
    int count;
};

#define HAS_WIDTH(reader) ((NEEDS(WIDTH) || NEEDS(CHARACTER)) && (reader)->has_width)
#define IS_CONSOLE(reader) (!NEEDS(STRING) || (NEEDS(CONSOLE) && !(reader)->text))

/* The next character, or EOF at the end of the input or of the field. */
static int look(struct reader *reader)
{
    if (HAS_WIDTH(reader) && reader->room == 0)
        return EOF;
    if (IS_CONSOLE(reader))
        return __burg_peek();
    return *reader->text ? (unsigned char)*reader->text : EOF;
}

static void take(struct reader *reader)
{
    if (IS_CONSOLE(reader))
        __burg_take();
    else
        reader->text++;
    if (NEEDS(WIDTH) || NEEDS(CHARACTER))
        reader->room--;
    if (NEEDS(POSITION))
        reader->count++;
    /* Only a float can be whole, and then no longer, as "1e" is. */
    if (NEEDS(ANY_FLOAT))
        reader->accepted = 0;
}

/* As `look`, for those that want only characters of ASCII, which EOF does not become. */
ALWAYS_INLINE unsigned char peek(struct reader *reader) { return look(reader); }
ALWAYS_INLINE void accept(struct reader *reader) { reader->accepted = 1; }

#include "parse-float.h"

static void skip_space(struct reader *reader)
{
    while (is_space(peek(reader)))
        take(reader);
}

/* The bracket that closes a set, or the end of the format. */
static inline const char *end_of_set(const char *set)
{
    skip(&set, '^');
    skip(&set, ']');
    while (*set && *set != ']')
        set++;
    return set;
}

static inline _Bool in_set(const char *set, const char *end, unsigned char c)
{
    _Bool negated = skip(&set, '^');

    for (; set != end; set++) {
        unsigned char first = *set;

        if (set[1] == '-' && set + 2 != end)
            set += 2;
        if (c >= first && c <= (unsigned char)*set)
            return !negated;
    }
    return negated;
}

/* Returns the place of the next. */
ALWAYS_INLINE char *store_character(char *place, _Bool is_wide, unsigned char c)
{
    if (is_wide)
        *(wchar_t *)place = c;
    else
        *place = c;
    return place + (is_wide ? sizeof(wchar_t) : 1);
}

/* Each scanner stores its value unless `place` is null. */
static inline void scan_text(struct reader *reader, char *place, char letter, _Bool is_wide, const char *set,
                             const char *end)
{
    for (int c; (c = look(reader)) != EOF; take(reader), accept(reader)) {
        if (IS(letter, TEXT, 's') ? is_space(c) : IS(letter, SET, '[') && !in_set(set, end, c))
            break;
        if (!NEEDS(STAR) || place)
            place = store_character(place, is_wide, c);
    }
    if (IS(letter, CHARACTER, 'c'))
        reader->accepted = reader->room == 0;
    else if ((!NEEDS(STAR) || place) && reader->accepted)
        store_character(place, is_wide, 0);
}

static inline void scan_integer(struct reader *reader, void *place, char letter, small length)
{
    _Bool negative = take_sign(reader), is_pointer = IS(letter, POINTER, 'p'), is_any = IS(letter, INTEGER, 'i');
    small base = IS(letter, HEX, 'x') || is_pointer ? 16 : IS(letter, OCTAL, 'o') ? 8 : 10;
    integer value = 0;

    if ((is_any || base == 16) && peek(reader) == '0') {
        take(reader);
        accept(reader);
        if (small_letter(peek(reader)) == 'x') {
            take(reader);
            reader->accepted = 0;
            base = 16;
        } else if (is_any) {
            base = 8;
        }
    }
    for (small digit; (digit = digit_value(peek(reader))) < base; take(reader), accept(reader))
        value = value * base + digit;
    if ((!NEEDS(STAR) || place) && reader->accepted)
        store_integer(place, is_pointer ? LENGTH_OF(void *) : length, negative ? -value : value);
}

#define SCAN_FLOAT(type, read)                              \
    do {                                                    \
        type value = read(reader);                          \
                                                            \
        if ((!NEEDS(STAR) || place) && reader->accepted)    \
            *(type *)place = value;                         \
    } while (0)

static inline void scan_float(struct reader *reader, void *place, small length)
{
    if (NEEDS(LONG_DOUBLE) && LDBL_MANT_DIG > DBL_MANT_DIG && length == LONG_LONG)
        SCAN_FLOAT(long double, read_long_double);
    else if ((NEEDS(DOUBLE) || NEEDS(LONG_DOUBLE)) && DBL_MANT_DIG > FLT_MANT_DIG && length != INT)
        SCAN_FLOAT(double, read_double);
    else
        SCAN_FLOAT(float, read_single);
}

/* Reads from the text, or from the console if that is null. */
int __burg_scan(const char *text, const char *format, va_list arguments)
{
    struct reader reader = { text };
    int stored = 0;

    for (char c; (c = *format++);) {
        reader.has_width = reader.accepted = 0;
        if (is_space(c)) {
            skip_space(&reader);
            continue;
        }
        if (c != '%' || (NEEDS(PERCENT) && skip(&format, '%'))) {
            if (NEEDS(PERCENT) && c == '%')
                skip_space(&reader);

            int found = look(&reader);

            if (found == EOF)
                return stored ? stored : EOF;
            if (found != (unsigned char)c)
                break;
            take(&reader);
            continue;
        }

        _Bool is_kept = !(NEEDS(STAR) && skip(&format, '*'));
        int width = NEEDS(WIDTH) ? read_count(&format) : 0;
        small length = read_length(&format);
        char letter = *format++;
        const char *set = format;

        if (NEEDS(CAPITALS) && (small)(letter - 'A') <= 'Z' - 'A')
            letter += 'a' - 'A';
        if (IS(letter, SET, '['))
            format = end_of_set(set) + 1;
        if (NEEDS(INVALID) && !format[-1])
            break;

        void *place = is_kept ? va_arg(arguments, void *) : NULL;

        if (IS(letter, POSITION, 'n')) {
            if (is_kept)
                store_integer(place, length, reader.count);
            continue;
        }
        if (IS(letter, CHARACTER, 'c'))
            width += width == 0;
        else if (!IS(letter, SET, '['))
            skip_space(&reader);
        reader.room = width;
        reader.has_width = width != 0;
        if (look(&reader) == EOF)
            return stored ? stored : EOF;
        if (IS(letter, TEXT, 's') || IS(letter, CHARACTER, 'c') || IS(letter, SET, '['))
            scan_text(&reader, place, letter, IS_WIDE(length), set, format - 1);
        else if (IS_FLOAT(letter))
            scan_float(&reader, place, length);
        else if (NEEDS(INVALID) ? IS_INTEGER(letter) : NEEDS(ANY_INTEGER))
            scan_integer(&reader, place, letter, length);
        if (!reader.accepted)
            break;
        stored += is_kept;
    }
    return stored;
}

int vscanf(const char *format, va_list arguments)
{
    return __burg_scan(NULL, format, arguments);
}

int vfscanf(FILE *stream, const char *format, va_list arguments)
{
    return stream == stdin ? __burg_scan(NULL, format, arguments) : EOF;
}

int vsscanf(const char *text, const char *format, va_list arguments)
{
    return __burg_scan(text, format, arguments);
}

int scanf(const char *format, ...) { FORWARD(__burg_scan, NULL, format); }
int sscanf(const char *text, const char *format, ...) { FORWARD(__burg_scan, text, format); }

int fscanf(FILE *stream, const char *format, ...)
{
    if (stream != stdin)
        return EOF;
    FORWARD(__burg_scan, NULL, format);
}
