/* What the mathematical functions share: their results where there is no ordinary one, and which of
 * them are computed as floats. */
#ifndef BURG_MATH_ERRORS_H
#define BURG_MATH_ERRORS_H

#include <errno.h>
#include <float.h>
#include <math.h>

/* Without float instructions, the common functions of a float are not worth the work of a wider type.
 * They have code of their own, which also serves a double that is no wider. */
#if DBL_MANT_DIG == FLT_MANT_DIG
#define DOUBLE_IS_SINGLE 1
#define SINGLE(name) name
typedef double single;
#elif !defined __BURG_HARD_FLOAT__
#define FLOAT_IS_APART 1
#define SINGLE(name) name##f
typedef float single;
#endif

#ifdef NAN
#define DOMAIN_ERROR (errno = EDOM, NAN)
#else
#define DOMAIN_ERROR (errno = EDOM, 0)
#endif

#define RANGE_ERROR(negative, huge) (errno = ERANGE, (negative) ? -(huge) : (huge))

static inline double domain_error(void)
{
    return DOMAIN_ERROR;
}

static inline double overflow(_Bool negative)
{
    return RANGE_ERROR(negative, HUGE_VAL);
}

#endif
