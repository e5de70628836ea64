/* Integers from text. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include "parse.h"

/* The value, wrapped to unsigned, of a number of the type whose greatest value is `most`. */
unsigned long long __burg_parse_integer(const char *text, char **end, int base,
                                        unsigned long long most, _Bool is_signed)
{
    const char *at = text;
    unsigned long long value = 0;
    _Bool negative = skip_space_and_sign(&at), overflow = 0;

    if ((base == 0 || base == 16) && has_hex_prefix(at) && digit_value(at[2]) < 16) {
        base = 16;
        at += 2;
    } else if (base == 0) {
        base = *at == '0' ? 8 : 10;
    } else if (base < 2 || base > 36) {
        errno = EINVAL;
        base = 0;
    }
    most += is_signed && negative;
    for (int digit; (digit = digit_value(*at)) < base; text = ++at) {
        overflow |= value > (most - digit) / base;
        value = value * base + digit;
    }
    if (end)
        *end = (char *)text;
    if (overflow) {
        errno = ERANGE;
        return is_signed && negative ? -most : most;
    }
    return negative ? -value : value;
}

#define PARSER(name, type, most)                                           \
    type name(const char *text, char **end, int base)                      \
    {                                                                      \
        return __burg_parse_integer(text, end, base, most, (type)-1 < 1);  \
    }
PARSER(strtol, long, LONG_MAX)
PARSER(strtoll, long long, LLONG_MAX)
PARSER(strtoimax, intmax_t, INTMAX_MAX)
PARSER(strtoul, unsigned long, ULONG_MAX)
PARSER(strtoull, unsigned long long, ULLONG_MAX)
PARSER(strtoumax, uintmax_t, UINTMAX_MAX)

int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }
