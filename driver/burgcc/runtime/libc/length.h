/* The length modifiers of printf's and scanf's conversions. */
#ifndef BURG_LENGTH_H
#define BURG_LENGTH_H

#include <stddef.h>
#include <stdint.h>

/* For floats, `l` is LONG and `L` is LONG_LONG. */
enum length { CHAR, SHORT, INT, LONG, LONG_LONG };

#define LENGTH_OF(type) (sizeof(type) == sizeof(int) ? INT : sizeof(type) == sizeof(long) ? LONG : LONG_LONG)

static inline enum length read_length(const char **format)
{
    char letter = *(*format)++;

    if ((letter == 'h' || letter == 'l') && **format == letter) {
        ++*format;
        return letter == 'h' ? CHAR : LONG_LONG;
    }
    switch (letter) {
    case 'h': return SHORT;
    case 'l': return LONG;
    case 'L': return LONG_LONG;
    case 'j': return LENGTH_OF(intmax_t);
    case 't': case 'z': return LENGTH_OF(size_t);
    }
    --*format;
    return INT;
}

static inline int read_count(const char **format)
{
    int count = 0;

    while (**format >= '0' && **format <= '9')
        count = count * 10 + (*(*format)++ - '0');
    return count;
}

static inline void store_integer(void *place, enum length length, long long value)
{
    switch (length) {
    case CHAR: *(signed char *)place = value; break;
    case SHORT: *(short *)place = value; break;
    case INT: *(int *)place = value; break;
    case LONG: *(long *)place = value; break;
    case LONG_LONG: *(long long *)place = value; break;
    }
}

#endif
