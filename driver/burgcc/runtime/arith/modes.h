/* The target's integer and float types under the names of GCC's machine modes, by which libgcc's
 * routines are called: qi, hi, si, di and ti are integers of 8, 16, 32, 64 and 128 bits; sf, df, xf
 * and tf are floats of 32, 64, 80 and 128 bits.
 *
 * Each algorithm of this folder is written once, in a header that is included once for each mode. */
#ifndef BURG_MODES_H
#define BURG_MODES_H

#include "machine.h"

#define PASTE_NOW(a, b) a##b
#define PASTE(a, b) PASTE_NOW(a, b)

/* A test can set the prefix, to call the routines beside those of another compiler. */
#ifndef ROUTINE_PREFIX
#define ROUTINE_PREFIX __
#endif
#define ROUTINE(operation, mode, suffix) PASTE(PASTE(ROUTINE_PREFIX, operation), PASTE(mode, suffix))

#define UNSIGNED(mode) PASTE(unsigned_, mode)
#define SIGNED(mode) PASTE(signed_, mode)
#define REAL(mode) PASTE(real_, mode)
#define BITS(mode) PASTE(BITS_, mode)
#define TOP_BIT(mode) ((UNSIGNED(mode))1 << (BITS(mode) - 1))

#define BITS_qi 8
#define BITS_hi 16
#define BITS_si 32
#define BITS_di 64
#define BITS_ti 128

#if __CHAR_BIT__ == 8
typedef unsigned char unsigned_qi;
typedef signed char signed_qi;
#endif
typedef __UINT16_TYPE__ unsigned_hi;
typedef __INT16_TYPE__ signed_hi;
typedef __UINT32_TYPE__ unsigned_si;
typedef __INT32_TYPE__ signed_si;
typedef __UINT64_TYPE__ unsigned_di;
typedef __INT64_TYPE__ signed_di;

typedef float real_sf;

#if __DBL_MANT_DIG__ > __FLT_MANT_DIG__
#define HAS_DF 1
typedef double real_df;
#elif __LDBL_MANT_DIG__ > __FLT_MANT_DIG__ && __LDBL_MANT_DIG__ < 64
#define HAS_DF 1
typedef long double real_df;
#endif

#if __LDBL_MANT_DIG__ == 64
#define HAS_XF 1
typedef long double real_xf;
#endif

#if __LDBL_MANT_DIG__ == 113
#define HAS_TF 1
typedef long double real_tf;
#elif defined __SIZEOF_FLOAT128__
#define HAS_TF 1
typedef __float128 real_tf;
#endif

/* The wide floats need 128-bit integers even where programs are not offered them. */
#if defined __SIZEOF_INT128__ || HAS_XF || HAS_TF
#define HAS_TI 1
typedef unsigned unsigned_ti __attribute__((mode(TI)));
typedef int signed_ti __attribute__((mode(TI)));
#endif

/* The zeros above the highest one bit of a number that is not zero. */
static inline int leading_zeros_si(unsigned_si x)
{
    return sizeof(int) == sizeof x ? __builtin_clz(x) : __builtin_clzl(x);
}

static inline int leading_zeros_hi(unsigned_hi x)
{
    return __builtin_clz(x) - (int)(sizeof(int) * __CHAR_BIT__ - 16);
}

static inline int leading_zeros_di(unsigned_di x)
{
    return __builtin_clzll(x);
}

#if HAS_TI
static inline int leading_zeros_ti(unsigned_ti x)
{
    return x >> 64 ? leading_zeros_di(x >> 64) : 64 + leading_zeros_di(x);
}
#endif

#define LEADING_ZEROS(mode, x) PASTE(leading_zeros_, mode)(x)

#endif
