/* Integers from text. Each width has its own code, so that none pays for a wider one. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include "parse.h"

/* Says whether the sign was a minus. */
ALWAYS_INLINE _Bool skip_space_and_sign(const char **text)
{
    while (is_space(**text))
        ++*text;

    char sign = **text;

    if (sign == '+' || sign == '-')
        ++*text;
    return sign == '-';
}

/* Passes the mark of a base. Returns the base, or 0 if there is no such base. */
ALWAYS_INLINE small read_base(const char **text, int base)
{
    const char *at = *text;

    if ((base == 0 || base == 16) && at[0] == '0' && small_letter(at[1]) == 'x' && digit_value(at[2]) < 16) {
        *text += 2;
        return 16;
    }
    if (base == 0)
        return *at == '0' ? 8 : 10;
    if (base >= 2 && base <= 36)
        return base;
    errno = EINVAL;
    return 0;
}

/* Defines the reader of a signed type and of its unsigned one. The last octet of the value is
 * multiplied apart, which shows an overflow with no division. */
#define PARSER(name, type)                                                                   \
    unsigned type name(const char *text, char **end, int wanted_base, _Bool is_signed)       \
    {                                                                                        \
        const unsigned type all = -1;                                                        \
        const char *at = text;                                                               \
        unsigned type value = 0;                                                             \
        _Bool negative = skip_space_and_sign(&at), overflows = 0;                            \
        small base = read_base(&at, wanted_base);                                            \
                                                                                             \
        for (small digit; (digit = digit_value(*at)) < base; text = ++at) {                  \
            unsigned low = (unsigned)(value & 0xff) * base + digit;                          \
                                                                                             \
            value = (value >> 8) * base + (low >> 8);                                        \
            if (value > all >> 8)                                                            \
                overflows = 1;                                                               \
            value = value << 8 | (low & 0xff);                                               \
        }                                                                                    \
        if (end)                                                                             \
            *end = (char *)text;                                                             \
        if (negative)                                                                        \
            value = -value;                                                                  \
        if (!overflows && (!is_signed || value == 0 || (value > all >> 1) == negative))      \
            return value;                                                                    \
        errno = ERANGE;                                                                      \
        return !is_signed ? all : negative ? ~(all >> 1) : all >> 1;                         \
    }
PARSER(__burg_parse_long, long)
PARSER(__burg_parse_long_long, long long)

#define CHECKED(name, type, parser) \
    type name(const char *text, char **end, int base) { return parser(text, end, base, (type)-1 < 1); }
CHECKED(strtol, long, __burg_parse_long)
CHECKED(strtoul, unsigned long, __burg_parse_long)
CHECKED(strtoll, long long, __burg_parse_long_long)
CHECKED(strtoull, unsigned long long, __burg_parse_long_long)
CHECKED(strtoimax, intmax_t, __burg_parse_long_long)
CHECKED(strtoumax, uintmax_t, __burg_parse_long_long)

/* These need not notice an overflow. */
#define UNCHECKED(name, type)                                   \
    type name(const char *text)                                 \
    {                                                           \
        _Bool negative = skip_space_and_sign(&text);            \
        unsigned type value = 0;                                \
                                                                \
        for (small digit; (digit = *text++ - '0') < 10;)        \
            value = (value * 4 + value) * 2 + digit;            \
        return negative ? -value : value;                       \
    }
UNCHECKED(atoi, int)
UNCHECKED(atol, long)
UNCHECKED(atoll, long long)
