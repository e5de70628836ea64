/* The modes of C's float types, so that the library can take them apart in any encoding. */
#ifndef BURG_REAL_H
#define BURG_REAL_H

#include <float.h>
#include "../arith/parts.h"

#if DBL_MANT_DIG == FLT_MANT_DIG
#define DOUBLE sf
#else
#define DOUBLE df
#endif

#if LDBL_MANT_DIG == 113
#define LONG_DOUBLE tf
#elif LDBL_MANT_DIG == 64
#define LONG_DOUBLE xf
#elif HAS_DF
#define LONG_DOUBLE df
#else
#define LONG_DOUBLE sf
#endif

#endif
