/* A float as it was read from text, exactly or nearly so, before it is rounded to a type. */
#ifndef BURG_READING_H
#define BURG_READING_H

#include <limits.h>
#include "decimal.h"
#include "real.h"

/* The number times 2^exponent. */
struct reading {
    struct decimal number;
    int exponent;
    unsigned char kind; /* ZERO stands for any finite number */
    _Bool negative;
};

/* Exponents and the place of the point stop at about this, so that their sums fit in an int. */
#define FARTHEST_PLACE (INT_MAX / 4)

/* Appends a digit of base 10 or 16, before or after the point. */
void __burg_read_digit(struct reading *x, small digit, small base, _Bool is_fraction);

/* These set errno if the number is out of range. */
float __burg_round_FLT(struct reading *x);
double __burg_round_DBL(struct reading *x);
long double __burg_round_LDBL(struct reading *x);

#endif
