/* Floats taken apart. Only packing and unpacking know an encoding (IEEE's, the x87's or DEC's);
 * soft arithmetic, conversions and the C library all work on parts. */
#ifndef BURG_PARTS_H
#define BURG_PARTS_H

#include "modes.h"

/* In order of magnitude. */
enum kind { ZERO, FINITE, INFINITE, NOT_A_NUMBER };

/* The integer mode of each float mode's significand, which has at least eight bits to spare. */
#define WORK_sf si
#define WORK_df di
#define WORK_xf ti
#define WORK_tf ti
#define WORK(mode) PASTE(WORK_, mode)

/* The significant bits of each float mode, the leading one included. */
#define PRECISION_sf 24
#define PRECISION_df (__DBL_HAS_INFINITY__ ? 53 : 56)
#define PRECISION_xf 64
#define PRECISION_tf 113
#define PRECISION(mode) PASTE(PRECISION_, mode)

#define PARTS(mode) struct PASTE(parts_, mode)
#define UNPACK(mode) ROUTINE(burg_unpack_, mode, )
#define PACK(mode) ROUTINE(burg_pack_, mode, )

/* A FINITE number has the top bit of its significand set, and that bit is worth 2^exponent. A NaN
 * keeps its payload below the top bit. Packing rounds; a significand that is itself
 * inexact says so by setting its lowest bit, the sticky bit. */
#define DECLARE_PARTS(mode)                        \
    PARTS(mode) {                                  \
        UNSIGNED(WORK(mode)) significand;          \
        int exponent;                              \
        unsigned char kind;                        \
        _Bool negative;                            \
    };                                             \
    void UNPACK(mode)(REAL(mode), PARTS(mode) *);  \
    REAL(mode) PACK(mode)(const PARTS(mode) *)

DECLARE_PARTS(sf);
#if HAS_DF
DECLARE_PARTS(df);
#endif
#if HAS_XF
DECLARE_PARTS(xf);
#endif
#if HAS_TF
DECLARE_PARTS(tf);
#endif

/* A variable shifted right by less than its width, with the sticky bit set if ones were lost. */
#define SHIFT_STICKY(x, count) ((x) >> (count) | ((x) >> (count) << (count) != (x)))

/* A significand of one integer mode as one of another. */
#define EXCESS(a, b) (BITS(a) > BITS(b) ? BITS(a) - BITS(b) : 0)
#define RESIZE(from, to, x) ((UNSIGNED(to))SHIFT_STICKY(x, EXCESS(from, to)) << EXCESS(to, from))

#endif
