// needs: linux machine
/* The C library's cleanup handlers, whose macros call it with arguments in registers on the i386. */
#include <pthread.h>
#include "check.h"

#ifdef __i386__
#define IN_REGISTERS __attribute__((regparm(3)))
#else
#define IN_REGISTERS
#endif

static int trace;

APART IN_REGISTERS int digits(char a, int b, int c, int d) { return ((a * 10 + b) * 10 + c) * 10 + d; }
static IN_REGISTERS int (*volatile indirect)(char, int, int, int) = digits;

static void record(void *digit) { trace = trace * 10 + *(int *)digit; }

static void *leave_early(void *result)
{
    int one = 1, two = 2;

    pthread_cleanup_push(record, &one);
    pthread_cleanup_push(record, &two);
    pthread_cleanup_pop(1);
    pthread_exit(result);
    pthread_cleanup_pop(0);
    return 0;
}

int main(void)
{
    pthread_t thread;
    void *result;

    CHECK(digits(OPAQUE(char, 1), 2, 3, 4) == 1234 && indirect(4, 3, 2, 1) == 4321);
    CHECK(!pthread_create(&thread, 0, leave_early, &trace) && !pthread_join(thread, &result));
    CHECK(result == &trace && trace == 21);
    return 0;
}
