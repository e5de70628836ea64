// needs: linux machine
/* What the program does not reach does not fault: between accessed places, or after an endless loop. */
#include <signal.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>
#include "check.h"

#define FAR 65536

APART int between(char *p, const int *wanted, int n)
{
    int sum = p[0] + p[2 * FAR], i = 0;

    do {
        if (wanted[i])
            sum += p[FAR];
    } while (++i < n);
    return sum;
}

APART int after_endless_loop(const int *p, int divisor, unsigned start, int n)
{
    int sum = 0;

    do {
        unsigned i = start;
    again:
        if ((i += 2) != 1)
            goto again;
        sum += *p + 100 / divisor;
    } while (--n);
    return sum;
}

static void finish(int signal) { _exit(signal != SIGALRM); }

int main(void)
{
    static int wanted[4];
    char *p = mmap(0, 3 * FAR, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    CHECK(mprotect(p + FAR, FAR, PROT_NONE) == 0);
    CHECK(between(p, OPAQUE(__typeof__(int *), wanted), OPAQUE(int, 4)) == 0);
    signal(SIGALRM, finish);
    setitimer(ITIMER_REAL, &(struct itimerval){ .it_value.tv_usec = 20000 }, 0);
    after_endless_loop(OPAQUE(__typeof__(int *), 0), OPAQUE(int, 0), OPAQUE(unsigned, 0), OPAQUE(int, 3));
    return 1;
}
