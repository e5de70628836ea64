// needs: linux machine exceptions
// flags: -fexceptions
/* pthread_exit unwinds the stack, and runs the cleanups that are due, the latest first. */
#include <pthread.h>
#include <string.h>
#include "check.h"

static char trace[32];

static void note(char mark) { trace[strlen(trace)] = mark; }
static void noted(char *mark) { note(*mark); }
static void noted_first(void *marks) { note(*(char *)marks); }

#define SCOPED __attribute__((cleanup(noted)))

APART void leave_if(int holds) { if (holds) pthread_exit(0); }
APART int sum(int a, int b, int c, int d, int e, int f, int g, int h, int stop)
{
    leave_if(stop);
    return a + b + c + d + e + f + g + h;
}

static inline void inner(int when)
{
    SCOPED char first = 'a';

    leave_if(when == 1);
    for (int i = 0; i < 2; i++) {
        SCOPED char each = 'b' + i;

        leave_if(when == 2 && i == 1);
    }
    __attribute__((cleanup(noted_first))) char several[OPAQUE(int, 9)];
    several[0] = 'd';
    first = 'e';
    CHECK(sum(1, 2, 3, 4, 5, 6, 7, 8, when == 3) == 36);
}

static void *outer(void *when)
{
    int a = OPAQUE(int, 1), b = OPAQUE(int, 2), c = OPAQUE(int, 3);
    SCOPED char last = 'z';

    pthread_cleanup_push(noted_first, "p");
    inner(*(int *)when);
    pthread_cleanup_pop(0);
    last = 'r' + a + b + c;
    return 0;
}

static int gives(int when, const char *expected)
{
    pthread_t thread;

    memset(trace, 0, sizeof trace);
    pthread_create(&thread, 0, outer, &when);
    pthread_join(thread, 0);
    return strcmp(trace, expected) == 0;
}

int main(void)
{
    CHECK(gives(0, "bcdex"));
    CHECK(gives(1, "apz"));
    CHECK(gives(2, "bcapz"));
    CHECK(gives(3, "bcdepz"));
    return 0;
}
