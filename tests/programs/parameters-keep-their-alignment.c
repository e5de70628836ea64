// needs: atomics
/* A parameter is aligned as its declared type asks, wherever the convention puts it. */
#include "check.h"

typedef struct { short parts[2]; } small;
typedef struct { char bytes[16]; } large;
typedef large __attribute__((aligned(32))) roomy;

#define IS_ALIGNED(x) ((__UINTPTR_TYPE__)OPAQUE(void *, &x) % _Alignof(__typeof__(x)) == 0)

/* An atomic of such a size is aligned to it, as far as the target aligns anything. */
_Static_assert(_Alignof(_Atomic large) == (__BIGGEST_ALIGNMENT__ < 16 ? __BIGGEST_ALIGNMENT__ : 16), "");

APART int early(char a, _Atomic small x, _Atomic large y, roomy z)
{
    small copy = x;

    return IS_ALIGNED(x) && IS_ALIGNED(y) && IS_ALIGNED(z) && a + copy.parts[1] + z.bytes[15] == 10;
}

APART int late(long a, long b, long c, long d, long e, long f, long g, _Atomic large x, int last)
{
    return IS_ALIGNED(x) && ((char *)&x)[15] == 7 && a + b + c + d + e + f + g + last == 36;
}

int main(void)
{
    large value = { .bytes[15] = 7 };

    CHECK(early(1, (small){ { 1, 2 } }, value, value));
    CHECK(late(1, 2, 3, 4, 5, 6, 7, value, 8));
    return 0;
}
