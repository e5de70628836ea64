/* An index that no displacement can hold still compiles, on a path that is never taken. */
#include "check.h"

#define FAR ((__PTRDIFF_TYPE__)(__PTRDIFF_MAX__ / 2 + 1))

APART void set(char *byte) { *byte = 5; }

APART int pick(int is_far)
{
    char local[16];

    set(local + 3);
    return is_far ? local[FAR] + local[-FAR] : local[3];
}

int main(void)
{
    CHECK(pick(OPAQUE(int, 0)) == 5);
    return 0;
}
