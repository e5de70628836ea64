// needs: linux machine tls atomics
/* Checks thread-local variables, and atomic counters of each width under contention. */
#include <pthread.h>
#include <stdatomic.h>
#include "check.h"

enum { THREADS = 4, ROUNDS = 5000 };

static _Thread_local long own = 100;
_Thread_local char cleared[16];
static _Atomic unsigned short narrow[2];
static _Atomic long long wide;

static void *work(void *result)
{
    for (int i = 0; i < ROUNDS; i++) {
        own++;
        narrow[i % 2]++;
        wide += 1LL << 31;
    }
    *(long *)result = own + cleared[15]++;
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    long results[THREADS];

    own = -1;
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, work, &results[i]) == 0);
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_join(threads[i], NULL) == 0 && results[i] == 100 + ROUNDS);
    CHECK(own == -1 && narrow[0] == THREADS * ROUNDS / 2 && narrow[1] == narrow[0]);
    CHECK(wide == (long long)THREADS * ROUNDS << 31);
    return 0;
}
