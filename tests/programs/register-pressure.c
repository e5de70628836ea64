/* Checks more live values of each kind than there are registers, across loops and calls. */
#include "check.h"

#define EACH(f) f(0) f(1) f(2) f(3) f(4) f(5) f(6) f(7) f(8) f(9) f(10) f(11) f(12) f(13) f(14) f(15) f(16) f(17)
#define DECLARE(n) type v##n = start[n], w##n = start[n] + 1;
#define UPDATE(n) v##n += carried; w##n -= v##n; carried = n % 6 ? w##n : through_call(w##n);
#define COMPARE(n) same &= v##n == v[n] & w##n == w[n];

/* The same computation in variables and in memory. */
#define PRESSURE(name, T)                                             \
    APART T name##_identity(T v) { return OPAQUE(T, v); }             \
    APART void name(int rounds)                                       \
    {                                                                 \
        typedef T type;                                               \
        type (*through_call)(type) = name##_identity, carried = 1;    \
        volatile type start[18], v[18], w[18];                        \
        int same = 1;                                                 \
                                                                      \
        for (int n = 0; n < 18; n++)                                  \
            w[n] = (v[n] = start[n] = n * 3) + 1;                     \
        for (int round = 0; round < rounds; round++)                  \
            for (int n = 0; n < 18; n++)                              \
                carried = w[n] -= v[n] += carried;                    \
        EACH(DECLARE)                                                 \
        carried = 1;                                                  \
        for (int round = 0; round < rounds; round++) {                \
            EACH(UPDATE)                                              \
        }                                                             \
        EACH(COMPARE)                                                 \
        CHECK(same);                                                  \
    }
PRESSURE(bytes, unsigned char)
PRESSURE(words, unsigned)
PRESSURE(wides, unsigned long long)
PRESSURE(reals, double)

int main(void)
{
    int rounds = OPAQUE(int, 3);

    bytes(rounds), words(rounds), wides(rounds), reals(rounds);
    return 0;
}
