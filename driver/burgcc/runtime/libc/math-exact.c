/* The functions whose results are exact or correctly rounded. */
#include "math-errors.h"
#include "real.h"

/* Where a number that is not whole goes. */
enum { TO_ZERO, TO_NEAREST, TO_EVEN, DOWN, UP };

#define TYPE double
#define MODE DOUBLE
#define NAME(name) name
#define LIMIT(name) DBL_##name
#define HUGE HUGE_VAL
#include "math-exact.h"

#if FLOAT_IS_APART
#define TYPE float
#define MODE sf
#define NAME(name) name##f
#define LIMIT(name) FLT_##name
#define HUGE HUGE_VALF
#include "math-exact.h"
#endif

double fdim(double a, double b)
{
    if (isfinite(a) && isfinite(b) && a > 1 && b < -1 && a / 2 - b / 2 > DBL_MAX / 2)
        return overflow(0);
    return a <= b ? 0 : a - b;
}
