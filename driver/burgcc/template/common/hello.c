#include <stdio.h>

int main(void)
{
    volatile int n = 1000;

    printf("hello: %lld and %g\n", 1000000LL * n * n, 1.0 / n);
}
