/* Checks that a prefetch evaluates its address once, changes nothing, and never faults. */
#include "check.h"

static const int table[] = { 3, 4, 5 };

int main(void)
{
    const int *p = table;
    int local = 7;

    __builtin_prefetch(p++);
    __builtin_prefetch(&local, 1);
    __builtin_prefetch((char *)OPAQUE(unsigned long, 0), 0, 3);
    CHECK(*p == 4 && local == 7);
    return 0;
}
