/* Allocated memory takes the type of its last store, so storing a value again is not redundant. */
#include <stdlib.h>
#include "check.h"

APART void store_twice(long *number, float *real)
{
    *number = 1;
    *real = 2;
    *number = 1;
}

APART void put_back(long *number, float *real)
{
    long saved = *number;

    *real = 3;
    *number = saved;
}

int main(void)
{
    void *memory = malloc(sizeof(long) + sizeof(float));

    store_twice(memory, memory);
    CHECK(*(long *)memory == 1);
    put_back(memory, memory);
    CHECK(*(long *)memory == 1);
    return 0;
}
