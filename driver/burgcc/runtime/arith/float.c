/* Float operations for machines that lack them, in each format. */
#include "environment.h"
#include "parts.h"

/* Code from GCC, such as a static C library, reads a whole register. */
#if WORD_BITS == 64
typedef signed_di comparison;
#else
typedef int comparison;
#endif

#define MODE sf
#define COMPLEX_MODE sc
#define EXPONENT_BITS 8
#define HALF hi
#include "float-mode.h"

#if HAS_DF
#define MODE df
#define COMPLEX_MODE dc
#define EXPONENT_BITS (__DBL_HAS_INFINITY__ ? 11 : 8)
#define HALF si
#include "float-mode.h"
#endif

#if HAS_XF
#define MODE xf
#define COMPLEX_MODE xc
#define EXPONENT_BITS 15
#define HALF di
#include "float-mode.h"
#endif

#if HAS_TF
_Static_assert(__INT_MAX__ > 1L << 16, "an int must hold the sum of two exponents");
#define MODE tf
#define COMPLEX_MODE tc
#define EXPONENT_BITS 15
#define HALF di
#include "float-mode.h"
#endif

#define FLOAT_TO_FLOAT(operation, from, to)                                  \
    REAL(to) ROUTINE(operation, PASTE(from, to), 2)(REAL(from) a)            \
    {                                                                        \
        PARTS(from) x;                                                       \
        PARTS(to) y;                                                         \
                                                                             \
        UNPACK(from)(a, &x);                                                 \
        y.significand = RESIZE(WORK(from), WORK(to), x.significand);         \
        y.exponent = x.exponent;                                             \
        y.kind = x.kind;                                                     \
        y.negative = x.negative;                                             \
        return PACK(to)(&y);                                                 \
    }
#define BETWEEN(narrow, wide) FLOAT_TO_FLOAT(extend, narrow, wide) FLOAT_TO_FLOAT(trunc, wide, narrow)

#if HAS_DF
BETWEEN(sf, df)
#endif
#if HAS_XF
BETWEEN(sf, xf)
#endif
#if HAS_TF
BETWEEN(sf, tf)
#endif
#if HAS_DF && HAS_XF
BETWEEN(df, xf)
#endif
#if HAS_DF && HAS_TF
BETWEEN(df, tf)
#endif
#if HAS_XF && HAS_TF
BETWEEN(xf, tf)
#endif

/* A target renames the comparisons where those of its GCC's library fill less of the result. Ours still
 * serve that GCC's code, so they have the usual names too. */
#ifdef __eqsf2
#undef __eqsf2
#undef __nesf2
#undef __ltsf2
#undef __lesf2
#undef __gtsf2
#undef __gesf2
#undef __unordsf2
#define USUAL(relation) \
    comparison __##relation##sf2(float a, float b) { return __burg_##relation##sf2(a, b); }
USUAL(eq) USUAL(ne) USUAL(lt) USUAL(le) USUAL(gt) USUAL(ge) USUAL(unord)
#endif
