/* What the parts of printf share: where output goes, a conversion's options, and padding. */
#ifndef BURG_FORMAT_H
#define BURG_FORMAT_H

#include <stddef.h>
#include "real.h"

struct sink {
    _Bool console;
    char *text;  /* otherwise, where the next character goes, */
    size_t room; /* and how many more fit */
    int count;
};

struct conversion {
    _Bool left, zeros, alternate, capitals;
    char letter;    /* in lower case */
    char plus;      /* what stands before a number that is not negative, if anything */
    char prefix[4]; /* the sign and the base's mark */
    int width;
    int precision; /* negative if none was given */
};

/* Writes a character `count` times. */
void __burg_emit(struct sink *sink, int c, int count);

/* Writes what precedes a field's `length` characters: padding and the prefix. Returns the number
 * of spaces that must follow them. */
int __burg_open_field(struct sink *sink, const struct conversion *conversion, int length);

void __burg_format_float(struct sink *sink, struct conversion *conversion, const wide_parts *x);

static inline char cased(const struct conversion *conversion, char c)
{
    return conversion->capitals && c >= 'a' ? c - 'a' + 'A' : c;
}

static inline char digit_character(const struct conversion *conversion, int digit)
{
    return cased(conversion, "0123456789abcdef"[digit]);
}

static inline void add_prefix(struct conversion *conversion, char c)
{
    char *end = conversion->prefix;

    while (*end)
        end++;
    *end = cased(conversion, c);
}

#endif
