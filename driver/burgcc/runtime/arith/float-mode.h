/* The routines of one float MODE. Its exponent has EXPONENT_BITS, and the halves of its
 * significand are of the integer mode HALF. */
#define F REAL(MODE)
#define U UNSIGNED(WORK(MODE))
#define N BITS(WORK(MODE))
#define TOP TOP_BIT(WORK(MODE))
#define P PRECISION(MODE)
#define LOCAL(name) PASTE(name##_, MODE)

#if __DBL_HAS_INFINITY__
#include "encoding-ieee.h"
#else
#include "encoding-dec.h"
#endif

static F LOCAL(invalid)(void)
{
    PARTS(MODE) x = { .kind = NOT_A_NUMBER };

    RAISE_INVALID();
    return PACK(MODE)(&x);
}

/* The 80-bit format exists only on machines that compute in it. */
#if P != 64
#include "float-arithmetic.h"
#endif

#include "complex-arithmetic.h"
#include "float-root.h"

#define INT si
#include "float-integer.h"
#define INT di
#include "float-integer.h"
#ifdef __SIZEOF_INT128__
#define INT ti
#include "float-integer.h"
#endif

#undef F
#undef U
#undef N
#undef TOP
#undef P
#undef LOCAL
#undef MODE
#undef COMPLEX_MODE
#undef EXPONENT_BITS
#undef HALF
