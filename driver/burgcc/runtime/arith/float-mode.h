/* The routines of one float MODE. Its exponent has EXPONENT_BITS, and the halves of its
 * significand are of the integer mode HALF. */
#define F REAL(MODE)
#define U UNSIGNED(WORK(MODE))
#define N BITS(WORK(MODE))
#define TOP TOP_BIT(WORK(MODE))
#define P PRECISION(MODE)
#define LOCAL(name) PASTE(name##_, MODE)

/* Whether arithmetic works on the encoding, where taking floats apart would cost most of the time. */
#if WORD_BITS <= 16 && __DBL_HAS_INFINITY__ && !defined __BURG_HARD_FLOAT__
#define IS_DIRECT (N <= 64)
#else
#define IS_DIRECT 0
#endif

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
#if IS_DIRECT
#include "float-direct.h"
#elif P != 64
#include "float-arithmetic.h"
#endif

#if P != 64
#include "float-comparisons.h"
#endif

#include "complex-arithmetic.h"
#include "float-root.h"

#if !IS_DIRECT
#define INT si
#include "float-integer.h"
#endif
#define INT di
#include "float-integer.h"
#ifdef __SIZEOF_INT128__
#define INT ti
#include "float-integer.h"
#endif

#undef IS_DIRECT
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
