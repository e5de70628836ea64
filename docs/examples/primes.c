#include <stdio.h>

int main(void)
{
    static char crossed[50];

    for (int n = 2; n < 50; n++) {
        if (crossed[n])
            continue;
        printf("%d ", n);
        for (int multiple = n * n; multiple < 50; multiple += n)
            crossed[multiple] = 1;
    }
    puts("are the primes below 50.");
    return 0;
}
