/* strtod and its kin. */
#include <stdlib.h>
#include "parse.h"

struct reader {
    const char *at;
    const char *end; /* of the number so far */
};

ALWAYS_INLINE char peek(struct reader *reader) { return *reader->at; }
ALWAYS_INLINE void take(struct reader *reader) { reader->at++; }
ALWAYS_INLINE void accept(struct reader *reader) { reader->end = reader->at; }

#include "parse-float.h"

#define PARSER(name, type, read)                    \
    type name(const char *text, char **end)         \
    {                                               \
        struct reader reader = { text, text };      \
                                                    \
        while (is_space(peek(&reader)))             \
            take(&reader);                          \
                                                    \
        type value = read(&reader);                 \
                                                    \
        if (end)                                    \
            *end = (char *)reader.end;              \
        return reader.end == text ? 0 : value;      \
    }
PARSER(strtof, float, read_single)
PARSER(strtod, double, read_double)
PARSER(strtold, long double, read_long_double)

double atof(const char *text)
{
    return strtod(text, NULL);
}
