/* Compares each arithmetic routine of the runtime with the operator of the compiler that builds
 * this file, on random operands. The macros of machine.h select the routines' algorithms. */
#define ROUTINE_PREFIX ours_
#include "arith/float.c"
#include "arith/integer.c"
#include <math.h>
#include <stdio.h>
#include <string.h>
#include "random.h"

#ifndef ROUNDS
#define ROUNDS 20000
#endif

static int failures;

static void report(int agrees, const char *what, const char *mode, long round)
{
    if (!agrees && failures++ < 20)
        printf("%s differs in mode %s, round %ld\n", what, mode, round);
}

#define EXPECT(mode, condition) report(condition, #condition, #mode, round)

static unsigned_ti tricky(int bits)
{
    unsigned_ti value = (unsigned_ti)tricky_word() << 64 | tricky_word();

    return value >> (128 - bits) >> (below(2) ? below(bits) : 0);
}

#define INTEGERS(m)                                                               \
    {                                                                             \
        UNSIGNED(m) a = tricky(BITS(m)), b = tricky(BITS(m));                     \
        SIGNED(m) c = below(2) ? a : -a, d = below(2) ? b : -b;                   \
                                                                                  \
        EXPECT(m, ours_mul##m##3(a, b) == (UNSIGNED(m))(1u * a * b));             \
        EXPECT(m, b == 0 || ours_udiv##m##3(a, b) == a / b);                      \
        EXPECT(m, b == 0 || ours_umod##m##3(a, b) == a % b);                      \
        EXPECT(m, d == 0 || d == -1 || ours_div##m##3(c, d) == c / d);            \
        EXPECT(m, d == 0 || d == -1 || ours_mod##m##3(c, d) == c % d);            \
    }

#define SHIFTS(m)                                                                 \
    {                                                                             \
        UNSIGNED(m) a = tricky(BITS(m));                                          \
        int count = below(BITS(m));                                               \
                                                                                  \
        EXPECT(m, ours_ashl##m##3(a, count) == a << count);                       \
        EXPECT(m, ours_lshr##m##3(a, count) == a >> count);                       \
        EXPECT(m, ours_ashr##m##3(a, count) == (SIGNED(m))a >> count);            \
    }

/* Equal, with zeros of the same sign, or both NaN. */
#define SAME(a, b) ((a) == (b) ? 1 / (a) == 1 / (b) : (a) != (a) && (b) != (b))
#define AGREE(m, ours, theirs)                                    \
    {                                                             \
        REAL(m) x = ours, y = theirs;                             \
        report(SAME(x, y), #ours, #m, round);                     \
    }

/* A float of any encoding, or one of moderate size, so that operands often overlap. */
#define RANDOM_FLOAT(m)                                           \
    static REAL(m) random_##m(void)                               \
    {                                                             \
        UNSIGNED(WORK(m)) bits = tricky(BITS(WORK(m))) ^ -(unsigned_ti)below(2); \
        REAL(m) value;                                            \
                                                                  \
        if (below(2))                                             \
            return (REAL(m))(SIGNED(WORK(m)))bits / (REAL(m))((unsigned_ti)1 << below(127)); \
        bits ^= below(2) ? TOP_BIT(WORK(m)) : 0;                  \
        memcpy(&value, &bits, sizeof value);                      \
        return value;                                             \
    }
RANDOM_FLOAT(sf)
RANDOM_FLOAT(df)
RANDOM_FLOAT(tf)

#if HAS_XF
/* Not every pattern of 80 bits is a number. */
static real_xf random_xf(void)
{
    return random_tf();
}
#endif

#define ARITHMETIC(m)                                             \
    {                                                             \
        REAL(m) a = random_##m(), b = random_##m();               \
                                                                  \
        AGREE(m, ours_add##m##3(a, b), a + b)                     \
        AGREE(m, ours_sub##m##3(a, b), a - b)                     \
        AGREE(m, ours_mul##m##3(a, b), a * b)                     \
        AGREE(m, ours_div##m##3(a, b), a / b)                     \
        EXPECT(m, (ours_eq##m##2(a, b) == 0) == (a == b));        \
        EXPECT(m, (ours_ne##m##2(a, b) != 0) == (a != b));        \
        EXPECT(m, (ours_lt##m##2(a, b) < 0) == (a < b));          \
        EXPECT(m, (ours_le##m##2(a, b) <= 0) == (a <= b));        \
        EXPECT(m, (ours_gt##m##2(a, b) > 0) == (a > b));          \
        EXPECT(m, (ours_ge##m##2(a, b) >= 0) == (a >= b));        \
        EXPECT(m, ours_unord##m##2(a, b) == (a != a || b != b));  \
    }

#define ROOT(m, root)                                             \
    {                                                             \
        REAL(m) a = random_##m();                                 \
                                                                  \
        AGREE(m, ours_sqrt##m##2(a), root(a))                     \
    }

#define WITH_INTEGER(m, i)                                                        \
    {                                                                             \
        UNSIGNED(i) n = tricky(BITS(i));                                          \
        REAL(m) a = random_##m(), half = (REAL(m))TOP_BIT(i);                     \
                                                                                  \
        AGREE(m, ours_floatun##i##m(n), n)                                        \
        AGREE(m, ours_float##i##m(-n), (SIGNED(i))-n)                             \
        if (a >= -half && a < half)                                               \
            EXPECT(m, ours_fix##m##i(a) == (SIGNED(i))a);                         \
        if (a > -1 && a < 2 * half)                                               \
            EXPECT(m, ours_fixuns##m##i(a) == (UNSIGNED(i))a);                    \
    }
#define WITH_INTEGERS(m) WITH_INTEGER(m, si) WITH_INTEGER(m, di) WITH_INTEGER(m, ti)

#define WITH_FLOAT(narrow, wide)                                                  \
    {                                                                             \
        REAL(narrow) a = random_##narrow();                                       \
        REAL(wide) b = below(2) ? random_##wide() : a * random_##wide();          \
                                                                                  \
        AGREE(wide, ours_extend##narrow##wide##2(a), a)                           \
        AGREE(narrow, ours_trunc##wide##narrow##2(b), b)                          \
    }

/* Every combination of zeros, infinities, NaNs and plain numbers. */
static void complex_numbers(void)
{
    static const double values[] = { 0.0, -0.0, 2, -0.5, __builtin_inf(), -__builtin_inf(), __builtin_nan("") };

    for (long round = 0; round < 7 * 7 * 7 * 7; round++) {
        double a = values[round % 7], b = values[round / 7 % 7];
        double c = values[round / 49 % 7], d = values[round / 343];
        _Complex double z = join_df(a, b), w = join_df(c, d);

        AGREE(df, __real__ ours_muldc3(a, b, c, d) + 0, __real__ (z * w) + 0)
        AGREE(df, __imag__ ours_muldc3(a, b, c, d) + 0, __imag__ (z * w) + 0)
        AGREE(df, __real__ ours_divdc3(a, b, c, d) + 0, __real__ (z / w) + 0)
        AGREE(df, __imag__ ours_divdc3(a, b, c, d) + 0, __imag__ (z / w) + 0)
    }
}

int main(void)
{
    for (long round = 0; round < ROUNDS; round++) {
#if BY_OCTETS
        INTEGERS(qi)
#endif
#if WORD_BITS == 16
        INTEGERS(hi) SHIFTS(si)
#endif
#if WORD_BITS <= 32
        INTEGERS(si) SHIFTS(di)
#endif
        INTEGERS(di) INTEGERS(ti) SHIFTS(ti)
        ARITHMETIC(sf) ARITHMETIC(df) ARITHMETIC(tf)
        ROOT(sf, sqrtf) ROOT(df, sqrt)
        WITH_INTEGERS(sf) WITH_INTEGERS(df) WITH_INTEGERS(tf)
        WITH_FLOAT(sf, df) WITH_FLOAT(sf, tf) WITH_FLOAT(df, tf)
#if HAS_XF
        WITH_INTEGERS(xf) WITH_FLOAT(sf, xf) WITH_FLOAT(df, xf) WITH_FLOAT(xf, tf)
#endif
    }
    complex_numbers();
    return failures != 0;
}
