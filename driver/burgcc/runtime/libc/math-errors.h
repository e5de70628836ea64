/* The results of mathematical functions that have no ordinary one. */
#ifndef BURG_MATH_ERRORS_H
#define BURG_MATH_ERRORS_H

#include <errno.h>
#include <math.h>

static inline double domain_error(void)
{
    errno = EDOM;
#ifdef NAN
    return NAN;
#else
    return 0;
#endif
}

static inline double overflow(_Bool negative)
{
    errno = ERANGE;
    return negative ? -HUGE_VAL : HUGE_VAL;
}

#endif
