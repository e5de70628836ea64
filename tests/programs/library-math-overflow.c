// needs: bare machine
/* A result too large for its type is HUGE_VAL with ERANGE, also where there is no infinity. */
#include <errno.h>
#include <float.h>
#include <math.h>
#include "check.h"

#define GIVES(call, value, error) (errno = 0, (call) == (value) && OPAQUE(int *, &errno)[0] == (error))

static volatile float zero, thousand = 1000, most = FLT_MAX;

int main(void)
{
    CHECK(GIVES(expf(thousand), HUGE_VALF, ERANGE) && GIVES(expf(thousand / 10), HUGE_VALF, ERANGE));
    CHECK(GIVES(logf(zero), -HUGE_VALF, ERANGE) && GIVES(powf(-thousand, 15), -HUGE_VALF, ERANGE));
    CHECK(GIVES(ldexpf(most, 1), HUGE_VALF, ERANGE) && GIVES(ldexpf(most / 2, 1), FLT_MAX, 0));
    CHECK(GIVES(fdimf(most, -most), HUGE_VALF, ERANGE) && GIVES(fdimf(most, -1e20f), FLT_MAX, 0));
    CHECK(GIVES(fdim(OPAQUE(double, DBL_MAX), -DBL_MAX), HUGE_VAL, ERANGE));
    CHECK(GIVES(fdim(OPAQUE(double, DBL_MAX / 2), -DBL_MAX / 2), DBL_MAX, 0));
    return 0;
}
