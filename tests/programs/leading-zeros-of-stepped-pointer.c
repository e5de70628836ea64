/* An instruction that takes memory need not take an address that steps. */
#include "check.h"

APART int total(const unsigned *p, int n)
{
    int sum = 0;

    while (n--)
        sum += __builtin_clz(*p++);
    return sum;
}

int main(void)
{
    static const unsigned values[] = { -1u, -1u >> 1, -1u >> 5 };

    CHECK(total(values, OPAQUE(int, 3)) == 6);
    return 0;
}
