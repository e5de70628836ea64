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

/* Whether it goes through memory fastest with an index of one octet, and so by pages of 256. */
#ifndef INDEXES
#define INDEXES 0
#endif
#define BY_PAGES (BY_OCTETS && INDEXES)

/* The quickest type for a number from 0 to 255. */
#if BY_OCTETS
typedef unsigned char small;
#else
typedef unsigned small;
#endif

/* Whether a bit of an unsigned number is set, and whether its top one is. Only one octet is looked at. */
#define HAS_BIT(x, n) \
    (BY_OCTETS ? ((unsigned char)((x) >> (n) / 8 * 8) & 1 << (n) % 8) != 0 : ((x) & (__typeof__(x))1 << (n)) != 0)
#define HAS_TOP_BIT(x) HAS_BIT(x, sizeof(x) * __CHAR_BIT__ - 1)

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))

#endif
