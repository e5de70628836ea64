#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

#define APART static __attribute__((noinline))

static int failures;

/* One line of a test may hold many checks, so a failure is named by its text. */
#define EXPECT(text, holds) ((holds) || (failures++, fprintf(stderr, "%s: %s\n", __func__, text)))
#define CHECK(...) EXPECT(#__VA_ARGS__, (__VA_ARGS__))

#define SERIOUS (FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)

/* QEMU keeps no flags for the 68881. */
#ifdef __m68k__
#define HAS_FLAGS 0
#else
#define HAS_FLAGS 1
#endif

/* Of the flags in the mask, the statement raises just these. */
#define RAISES_OF(mask, flags, ...)                              \
    do {                                                         \
        feclearexcept(FE_ALL_EXCEPT);                            \
        __VA_ARGS__;                                             \
        EXPECT(#__VA_ARGS__, !HAS_FLAGS || fetestexcept(mask) == (flags)); \
    } while (0)
#define RAISES(flags, ...) RAISES_OF(SERIOUS, flags, __VA_ARGS__)

#ifdef __SIZEOF_INT128__
typedef __int128 widest;
typedef unsigned __int128 unsigned_widest;
#else
typedef long long widest;
typedef unsigned long long unsigned_widest;
#endif
