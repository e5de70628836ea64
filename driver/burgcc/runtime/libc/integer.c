/* The integer arithmetic of stdlib.h, inttypes.h and strings.h. */
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#define MAGNITUDE_AND_DIVISION(magnitude, division, type)  \
    type magnitude(type a)                                 \
    {                                                      \
        return a < 0 ? -a : a;                             \
    }                                                      \
    division##_t division(type a, type b)                  \
    {                                                      \
        return (division##_t){ a / b, a % b };             \
    }
MAGNITUDE_AND_DIVISION(abs, div, int)
MAGNITUDE_AND_DIVISION(labs, ldiv, long)
MAGNITUDE_AND_DIVISION(llabs, lldiv, long long)
MAGNITUDE_AND_DIVISION(imaxabs, imaxdiv, intmax_t)

int ffs(int bits)
{
    return bits ? __builtin_ctz(bits) + 1 : 0;
}

uint32_t __burg_random_state = 1;

void srand(unsigned seed)
{
    __burg_random_state = seed;
}

/* A linear congruential generator, of whose state only the high bits are any good. */
int rand(void)
{
    __burg_random_state = __burg_random_state * 1664525 + 1013904223;
    return __burg_random_state >> 17;
}
