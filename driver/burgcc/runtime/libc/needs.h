/* The parts of printf, of scanf and of the start-up that a program can do without.
 *
 * The compiler finds out which of them a program needs, and compiles the files that include this one
 * for that program, with PRINT_NEEDS, SCAN_NEEDS and START_NEEDS defined as sets of parts. Such a file
 * defines FAMILY as one of the three, and puts each part behind a test that the compiler folds. */
#ifndef BURG_NEEDS_H
#define BURG_NEEDS_H

#define NEEDS(part) (((FAMILY) & (PART_##part)) != 0)

#define PART_ALL (~0LL)

#ifndef PRINT_NEEDS
#define PRINT_NEEDS PART_ALL
#define SCAN_NEEDS PART_ALL
#define START_NEEDS PART_ALL
#endif

/* Where the characters go or come from, and whether the result of a call is used. */
#define PART_CONSOLE     (1LL << 0)
#define PART_STRING      (1LL << 1)
#define PART_RESULT      (1LL << 2)

/* Conversions. */
#define PART_SIGNED      (1LL << 3)  /* d */
#define PART_INTEGER     (1LL << 4)  /* i */
#define PART_UNSIGNED    (1LL << 5)  /* u */
#define PART_OCTAL       (1LL << 6)  /* o */
#define PART_HEX         (1LL << 7)  /* x */
#define PART_POINTER     (1LL << 8)  /* p */
#define PART_FIXED       (1LL << 9)  /* f */
#define PART_EXPONENT    (1LL << 10) /* e */
#define PART_GENERAL     (1LL << 11) /* g */
#define PART_HEX_FLOAT   (1LL << 12) /* a */
#define PART_CAPITALS    (1LL << 13) /* X, F, E, G and A, beside the part of the small letter */
#define PART_CHARACTER   (1LL << 14) /* c */
#define PART_TEXT        (1LL << 15) /* s */
#define PART_SET         (1LL << 16) /* [ */
#define PART_POSITION    (1LL << 17) /* n */
#define PART_PERCENT     (1LL << 18) /* % */
#define PART_INVALID     (1LL << 19) /* any other, which is needed only as one of all */

/* Options. */
#define PART_LEFT        (1LL << 20) /* - */
#define PART_ZEROS       (1LL << 21) /* 0 */
#define PART_PLUS        (1LL << 22) /* + and the space */
#define PART_ALTERNATE   (1LL << 23) /* # */
#define PART_WIDTH       (1LL << 24)
#define PART_PRECISION   (1LL << 25)
#define PART_STAR        (1LL << 26)

/* Lengths. */
#define PART_SHORT       (1LL << 27) /* h and hh */
#define PART_LONG        (1LL << 28) /* l, of an integer */
#define PART_LONG_LONG   (1LL << 29) /* ll and j */
#define PART_SIZE        (1LL << 30) /* z and t */
#define PART_DOUBLE      (1LL << 31) /* l, of a float */
#define PART_LONG_DOUBLE (1LL << 32) /* L */

/* Around main. */
#define PART_ARGUMENTS    (1LL << 0)
#define PART_CONSTRUCTORS (1LL << 1)
#define PART_DESTRUCTORS  (1LL << 2)
#define PART_EXIT         (1LL << 3)
#define PART_ATEXIT       (1LL << 4)

#define PART_ANY_SIGNED (PART_SIGNED | PART_INTEGER)
#define PART_ANY_INTEGER (PART_ANY_SIGNED | PART_UNSIGNED | PART_OCTAL | PART_HEX | PART_POINTER)
#define PART_ANY_FLOAT (PART_FIXED | PART_EXPONENT | PART_GENERAL | PART_HEX_FLOAT)
#define PART_ANY_CONVERSION (((PART_INVALID << 1) - PART_SIGNED) & ~PART_CAPITALS)

#endif
