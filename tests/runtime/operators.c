/* Prints a hash of the results of each operator that may become a call of the runtime, on random
 * operands. Every compiler for a target must print the same. */
#include <float.h>
#include <stdio.h>
#include <string.h>
#include "random.h"

enum { ROUNDS = 2000 };

static uint64_t hash;

#ifdef __SIZEOF_INT128__
static unsigned __int128 random_wide(void)
{
    unsigned __int128 high = tricky_word();

    return high << 64 | tricky_word();
}
#else
#define random_wide tricky_word
#endif

static void mix(uint64_t value)
{
    hash = (hash << 7 | hash >> 57) + value + 1;
}

/* Hashes the value's bytes, less the padding of the x87's format. */
static void mix_float(long double value)
{
    unsigned char bytes[sizeof value];

    value = value == value ? value : 12345;
    memcpy(bytes, &value, sizeof value);
    for (unsigned i = 0; i < (LDBL_MANT_DIG == 64 ? 10 : sizeof value); i++)
        mix(bytes[i]);
}

#define TABLE(types, operands, guard, mixer, expression)                          \
    hash = 0;                                                                     \
    for (int round = 0; round < ROUNDS; round++) {                                \
        operands;                                                                 \
        if (guard)                                                                \
            mixer(expression);                                                    \
    }                                                                             \
    printf("%s: %s: %016llx\n", types, #expression, (unsigned long long)hash)

#define MIX_INTEGER(value) (mix(value), mix((value) >> 32 >> 32))
#define INTEGER(T, name) T name = random_wide(); name >>= below(8 * sizeof(T))
#define FLOAT(T, name) INTEGER(long long, name##_bits); T name = name##_bits; name /= (T)((uint64_t)1 << below(64))

#define INTEGERS(T)                                                                           \
    TABLE(#T, INTEGER(T, a); INTEGER(T, b), b != 0 && b != (T)-1, MIX_INTEGER, a / b);        \
    TABLE(#T, INTEGER(T, a); INTEGER(T, b), b != 0 && b != (T)-1, MIX_INTEGER, a % b);        \
    TABLE(#T, INTEGER(T, a); INTEGER(T, b), (T)-1 > 0, MIX_INTEGER, a * b);                   \
    TABLE(#T, INTEGER(T, a); int n = below(8 * sizeof(T)), (T)-1 > 0, MIX_INTEGER, a << n);   \
    TABLE(#T, INTEGER(T, a); int n = below(8 * sizeof(T)), 1, MIX_INTEGER, a >> n);           \
    CONVERSIONS(T, float); CONVERSIONS(T, double); CONVERSIONS(T, long double)

#define CONVERSIONS(T, F)                                                                     \
    TABLE(#T, INTEGER(T, a); volatile F f = a, 1, mix_float, f);                              \
    TABLE(#F, FLOAT(F, a); a *= (T)-1 > 0 ? 1.75f : 0.75f, a > -1 || (T)-1 < 0, MIX_INTEGER, (T)a)

#define FLOATS(F)                                                                             \
    TABLE(#F, FLOAT(F, a); FLOAT(F, b), 1, mix_float, (F)(a + b));                            \
    TABLE(#F, FLOAT(F, a); FLOAT(F, b), 1, mix_float, (F)(a - b));                            \
    TABLE(#F, FLOAT(F, a); FLOAT(F, b), 1, mix_float, (F)(a * b));                            \
    TABLE(#F, FLOAT(F, a); FLOAT(F, b), 1, mix_float, (F)(a / b));                            \
    TABLE(#F, FLOAT(F, a), 1, mix_float, (float)(a / 3));                                     \
    TABLE(#F, FLOAT(F, a), 1, mix_float, (double)(a / 3));                                    \
    TABLE(#F, FLOAT(F, a); FLOAT(F, b); a /= b, 1, mix,                                       \
          (a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != b) + 16 * (a > b) + 32 * (a >= b))

int main(void)
{
    INTEGERS(long long);
    INTEGERS(unsigned long long);
#ifdef __SIZEOF_INT128__
    INTEGERS(__int128);
    INTEGERS(unsigned __int128);
#endif
    FLOATS(float);
    FLOATS(double);
    FLOATS(long double);
    return 0;
}
