// needs: ieee
/* The builtins that classify and compare floats, at run time and as constants. */
#include <float.h>
#include "check.h"

enum { NOT_A_NUMBER, INFINITE, NORMAL, SUBNORMAL, ZERO };
#define CLASS(x) __builtin_fpclassify(NOT_A_NUMBER, INFINITE, NORMAL, SUBNORMAL, ZERO, x)

#define CLASSES(type, least) do { \
        volatile type nan = __builtin_nan(""), infinity = __builtin_inf(), zero = 0, tiny = least; \
        CHECK(CLASS(nan) == NOT_A_NUMBER && CLASS(-infinity) == INFINITE && CLASS(-zero) == ZERO); \
        CHECK(CLASS(tiny) == NORMAL && CLASS(tiny / 2) == SUBNORMAL); \
        CHECK(__builtin_isinf_sign(-infinity) == -1 && !__builtin_isfinite(nan) && __builtin_isfinite(tiny)); \
        CHECK(__builtin_signbit(-zero) && !__builtin_signbit(tiny) && __builtin_copysignl(2, -zero) == -2); \
        CHECK(__builtin_isunordered(nan, 1) && !__builtin_islessgreater(nan, zero)); \
        CHECK(__builtin_isless(zero, tiny) && __builtin_isgreaterequal(infinity, infinity)); \
    } while (0)

static const int folded[] = { CLASS(1.0), CLASS(__builtin_huge_valf()), __builtin_isnan(0.0 / 0.0), !!__builtin_signbit(-0.0) };

int main(void)
{
    int once = 0;

    CLASSES(float, FLT_MIN);
    CLASSES(double, DBL_MIN);
    CLASSES(long double, LDBL_MIN);
    CHECK(folded[0] == NORMAL && folded[1] == INFINITE && folded[2] && folded[3]);
    CHECK(__builtin_isnormal((double)++once) && once == 1);
    return 0;
}
