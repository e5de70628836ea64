/* What the runtime knows of the machine, to choose among algorithms that are all right on any. A
 * test can set each of these. */
#ifndef BURG_MACHINE_H
#define BURG_MACHINE_H

/* The widest integer that the machine is taken to handle in one piece. */
#ifndef WORD_BITS
#define WORD_BITS (__SIZEOF_POINTER__ * __CHAR_BIT__)
#endif

/* Whether it multiplies integers quickly, and whether it has an instruction that divides them. */
#ifndef MULTIPLIES
#define MULTIPLIES 1
#endif
#ifndef DIVIDES
#define DIVIDES 1
#endif

/* Whether it works an octet at a time, as one does that aligns nothing. */
#ifndef BY_OCTETS
#define BY_OCTETS (__CHAR_BIT__ == 8 && __BIGGEST_ALIGNMENT__ == 1)
#endif

/* The quickest type for a number from 0 to 255. */
#if BY_OCTETS
typedef unsigned char small;
#else
typedef unsigned small;
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))

#endif
