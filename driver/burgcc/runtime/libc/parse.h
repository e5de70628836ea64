/* What the readers of integers and of floats share. */
#ifndef BURG_PARSE_H
#define BURG_PARSE_H

#include <ctype.h>

/* The value of a digit of base 36, or 36 for any other character. */
static inline int digit_value(int c)
{
    return isdigit(c) ? c - '0' : isalpha(c) ? tolower(c) - 'a' + 10 : 36;
}

static inline _Bool has_hex_prefix(const char *text)
{
    return text[0] == '0' && tolower(text[1]) == 'x';
}

/* Says whether the sign was a minus. */
static inline _Bool skip_sign(const char **text)
{
    char sign = **text;

    *text += sign == '+' || sign == '-';
    return sign == '-';
}

static inline _Bool skip_space_and_sign(const char **text)
{
    while (isspace(**text))
        ++*text;
    return skip_sign(text);
}

#endif
