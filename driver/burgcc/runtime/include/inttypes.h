/* The conversions of printf and scanf for the types of stdint.h. */
#ifndef _INTTYPES_H
#define _INTTYPES_H

#include <stdint.h>

#ifdef __FLASH
/* Any address in the memory of code, for the machine's own headers. */
typedef int32_t int_farptr_t;
typedef uint32_t uint_farptr_t;
#endif

typedef struct { intmax_t quot, rem; } imaxdiv_t;

intmax_t imaxabs(intmax_t);
imaxdiv_t imaxdiv(intmax_t, intmax_t);
intmax_t strtoimax(const char *, char **, int);
uintmax_t strtoumax(const char *, char **, int);

/* A length modifier that suits an integer of each width. */
#define __LENGTH_8 "hh"
#define __LENGTH_16 "h"
#if __SIZEOF_INT__ * __CHAR_BIT__ >= 32
#define __LENGTH_32 ""
#else
#define __LENGTH_32 "l"
#endif
#if __SIZEOF_LONG__ * __CHAR_BIT__ >= 64
#define __LENGTH_64 "l"
#else
#define __LENGTH_64 "ll"
#endif
#define __LENGTH_OF(width) __LENGTH_##width
#define __LENGTH(width) __LENGTH_OF(width)

#define PRId8 __LENGTH(__INT_LEAST8_WIDTH__) "d"
#define PRIi8 __LENGTH(__INT_LEAST8_WIDTH__) "i"
#define PRIo8 __LENGTH(__INT_LEAST8_WIDTH__) "o"
#define PRIu8 __LENGTH(__INT_LEAST8_WIDTH__) "u"
#define PRIx8 __LENGTH(__INT_LEAST8_WIDTH__) "x"
#define PRIX8 __LENGTH(__INT_LEAST8_WIDTH__) "X"
#define SCNd8 __LENGTH(__INT_LEAST8_WIDTH__) "d"
#define SCNi8 __LENGTH(__INT_LEAST8_WIDTH__) "i"
#define SCNo8 __LENGTH(__INT_LEAST8_WIDTH__) "o"
#define SCNu8 __LENGTH(__INT_LEAST8_WIDTH__) "u"
#define SCNx8 __LENGTH(__INT_LEAST8_WIDTH__) "x"

#define PRId16 __LENGTH(__INT_LEAST16_WIDTH__) "d"
#define PRIi16 __LENGTH(__INT_LEAST16_WIDTH__) "i"
#define PRIo16 __LENGTH(__INT_LEAST16_WIDTH__) "o"
#define PRIu16 __LENGTH(__INT_LEAST16_WIDTH__) "u"
#define PRIx16 __LENGTH(__INT_LEAST16_WIDTH__) "x"
#define PRIX16 __LENGTH(__INT_LEAST16_WIDTH__) "X"
#define SCNd16 __LENGTH(__INT_LEAST16_WIDTH__) "d"
#define SCNi16 __LENGTH(__INT_LEAST16_WIDTH__) "i"
#define SCNo16 __LENGTH(__INT_LEAST16_WIDTH__) "o"
#define SCNu16 __LENGTH(__INT_LEAST16_WIDTH__) "u"
#define SCNx16 __LENGTH(__INT_LEAST16_WIDTH__) "x"

#define PRId32 __LENGTH(__INT_LEAST32_WIDTH__) "d"
#define PRIi32 __LENGTH(__INT_LEAST32_WIDTH__) "i"
#define PRIo32 __LENGTH(__INT_LEAST32_WIDTH__) "o"
#define PRIu32 __LENGTH(__INT_LEAST32_WIDTH__) "u"
#define PRIx32 __LENGTH(__INT_LEAST32_WIDTH__) "x"
#define PRIX32 __LENGTH(__INT_LEAST32_WIDTH__) "X"
#define SCNd32 __LENGTH(__INT_LEAST32_WIDTH__) "d"
#define SCNi32 __LENGTH(__INT_LEAST32_WIDTH__) "i"
#define SCNo32 __LENGTH(__INT_LEAST32_WIDTH__) "o"
#define SCNu32 __LENGTH(__INT_LEAST32_WIDTH__) "u"
#define SCNx32 __LENGTH(__INT_LEAST32_WIDTH__) "x"

#define PRId64 __LENGTH(__INT_LEAST64_WIDTH__) "d"
#define PRIi64 __LENGTH(__INT_LEAST64_WIDTH__) "i"
#define PRIo64 __LENGTH(__INT_LEAST64_WIDTH__) "o"
#define PRIu64 __LENGTH(__INT_LEAST64_WIDTH__) "u"
#define PRIx64 __LENGTH(__INT_LEAST64_WIDTH__) "x"
#define PRIX64 __LENGTH(__INT_LEAST64_WIDTH__) "X"
#define SCNd64 __LENGTH(__INT_LEAST64_WIDTH__) "d"
#define SCNi64 __LENGTH(__INT_LEAST64_WIDTH__) "i"
#define SCNo64 __LENGTH(__INT_LEAST64_WIDTH__) "o"
#define SCNu64 __LENGTH(__INT_LEAST64_WIDTH__) "u"
#define SCNx64 __LENGTH(__INT_LEAST64_WIDTH__) "x"

#define PRIdLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "d"
#define PRIiLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "i"
#define PRIoLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "o"
#define PRIuLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "u"
#define PRIxLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "x"
#define PRIXLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "X"
#define SCNdLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "d"
#define SCNiLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "i"
#define SCNoLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "o"
#define SCNuLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "u"
#define SCNxLEAST8 __LENGTH(__INT_LEAST8_WIDTH__) "x"

#define PRIdLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "d"
#define PRIiLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "i"
#define PRIoLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "o"
#define PRIuLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "u"
#define PRIxLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "x"
#define PRIXLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "X"
#define SCNdLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "d"
#define SCNiLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "i"
#define SCNoLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "o"
#define SCNuLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "u"
#define SCNxLEAST16 __LENGTH(__INT_LEAST16_WIDTH__) "x"

#define PRIdLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "d"
#define PRIiLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "i"
#define PRIoLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "o"
#define PRIuLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "u"
#define PRIxLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "x"
#define PRIXLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "X"
#define SCNdLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "d"
#define SCNiLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "i"
#define SCNoLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "o"
#define SCNuLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "u"
#define SCNxLEAST32 __LENGTH(__INT_LEAST32_WIDTH__) "x"

#define PRIdLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "d"
#define PRIiLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "i"
#define PRIoLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "o"
#define PRIuLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "u"
#define PRIxLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "x"
#define PRIXLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "X"
#define SCNdLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "d"
#define SCNiLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "i"
#define SCNoLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "o"
#define SCNuLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "u"
#define SCNxLEAST64 __LENGTH(__INT_LEAST64_WIDTH__) "x"

#define PRIdFAST8 __LENGTH(__INT_FAST8_WIDTH__) "d"
#define PRIiFAST8 __LENGTH(__INT_FAST8_WIDTH__) "i"
#define PRIoFAST8 __LENGTH(__INT_FAST8_WIDTH__) "o"
#define PRIuFAST8 __LENGTH(__INT_FAST8_WIDTH__) "u"
#define PRIxFAST8 __LENGTH(__INT_FAST8_WIDTH__) "x"
#define PRIXFAST8 __LENGTH(__INT_FAST8_WIDTH__) "X"
#define SCNdFAST8 __LENGTH(__INT_FAST8_WIDTH__) "d"
#define SCNiFAST8 __LENGTH(__INT_FAST8_WIDTH__) "i"
#define SCNoFAST8 __LENGTH(__INT_FAST8_WIDTH__) "o"
#define SCNuFAST8 __LENGTH(__INT_FAST8_WIDTH__) "u"
#define SCNxFAST8 __LENGTH(__INT_FAST8_WIDTH__) "x"

#define PRIdFAST16 __LENGTH(__INT_FAST16_WIDTH__) "d"
#define PRIiFAST16 __LENGTH(__INT_FAST16_WIDTH__) "i"
#define PRIoFAST16 __LENGTH(__INT_FAST16_WIDTH__) "o"
#define PRIuFAST16 __LENGTH(__INT_FAST16_WIDTH__) "u"
#define PRIxFAST16 __LENGTH(__INT_FAST16_WIDTH__) "x"
#define PRIXFAST16 __LENGTH(__INT_FAST16_WIDTH__) "X"
#define SCNdFAST16 __LENGTH(__INT_FAST16_WIDTH__) "d"
#define SCNiFAST16 __LENGTH(__INT_FAST16_WIDTH__) "i"
#define SCNoFAST16 __LENGTH(__INT_FAST16_WIDTH__) "o"
#define SCNuFAST16 __LENGTH(__INT_FAST16_WIDTH__) "u"
#define SCNxFAST16 __LENGTH(__INT_FAST16_WIDTH__) "x"

#define PRIdFAST32 __LENGTH(__INT_FAST32_WIDTH__) "d"
#define PRIiFAST32 __LENGTH(__INT_FAST32_WIDTH__) "i"
#define PRIoFAST32 __LENGTH(__INT_FAST32_WIDTH__) "o"
#define PRIuFAST32 __LENGTH(__INT_FAST32_WIDTH__) "u"
#define PRIxFAST32 __LENGTH(__INT_FAST32_WIDTH__) "x"
#define PRIXFAST32 __LENGTH(__INT_FAST32_WIDTH__) "X"
#define SCNdFAST32 __LENGTH(__INT_FAST32_WIDTH__) "d"
#define SCNiFAST32 __LENGTH(__INT_FAST32_WIDTH__) "i"
#define SCNoFAST32 __LENGTH(__INT_FAST32_WIDTH__) "o"
#define SCNuFAST32 __LENGTH(__INT_FAST32_WIDTH__) "u"
#define SCNxFAST32 __LENGTH(__INT_FAST32_WIDTH__) "x"

#define PRIdFAST64 __LENGTH(__INT_FAST64_WIDTH__) "d"
#define PRIiFAST64 __LENGTH(__INT_FAST64_WIDTH__) "i"
#define PRIoFAST64 __LENGTH(__INT_FAST64_WIDTH__) "o"
#define PRIuFAST64 __LENGTH(__INT_FAST64_WIDTH__) "u"
#define PRIxFAST64 __LENGTH(__INT_FAST64_WIDTH__) "x"
#define PRIXFAST64 __LENGTH(__INT_FAST64_WIDTH__) "X"
#define SCNdFAST64 __LENGTH(__INT_FAST64_WIDTH__) "d"
#define SCNiFAST64 __LENGTH(__INT_FAST64_WIDTH__) "i"
#define SCNoFAST64 __LENGTH(__INT_FAST64_WIDTH__) "o"
#define SCNuFAST64 __LENGTH(__INT_FAST64_WIDTH__) "u"
#define SCNxFAST64 __LENGTH(__INT_FAST64_WIDTH__) "x"

#define PRIdMAX "j" "d"
#define PRIiMAX "j" "i"
#define PRIoMAX "j" "o"
#define PRIuMAX "j" "u"
#define PRIxMAX "j" "x"
#define PRIXMAX "j" "X"
#define SCNdMAX "j" "d"
#define SCNiMAX "j" "i"
#define SCNoMAX "j" "o"
#define SCNuMAX "j" "u"
#define SCNxMAX "j" "x"

#define PRIdPTR "t" "d"
#define PRIiPTR "t" "i"
#define PRIoPTR "t" "o"
#define PRIuPTR "t" "u"
#define PRIxPTR "t" "x"
#define PRIXPTR "t" "X"
#define SCNdPTR "t" "d"
#define SCNiPTR "t" "i"
#define SCNoPTR "t" "o"
#define SCNuPTR "t" "u"
#define SCNxPTR "t" "x"

#endif
