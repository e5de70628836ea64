// needs: linux machine exceptions
// flags: -fexceptions
/* pthread_exit unwinds the stack, and runs the cleanups that are due, the latest first. */
#include <pthread.h>
#include <setjmp.h>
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

/* What is due follows from where control is, however it got there. */
static void *jumping(void *argument)
{
    static void *volatile out = &&left;
    int how = *(int *)argument;
    SCOPED char around = 'z';
    jmp_buf back;

    if (how == 0 && !setjmp(back)) {
        SCOPED char abandoned = 'a';
        longjmp(back, 1);
    }
    if (how == 1) {
        SCOPED char abandoned = 'b';
        goto *out;
    }
    leave_if(how == 0);
    if (how == 2)
        goto entered;
    switch (how) {
        SCOPED char skipped;
    case 3:
        skipped = 'c';
        leave_if(1);
    }
    {
        SCOPED char first, second;
    entered:
        first = 'd', second = 'e';
        leave_if(1);
    }
left:
    leave_if(1);
    return 0;
}

static char *volatile seen;

APART void fill(char *bytes, int mark) { seen = memset(bytes, mark, 100); }

static inline __attribute__((always_inline)) void scribble(void *marks)
{
    char own[100];

    fill(own, '#');
    noted_first(marks);
}

/* Disjoint blocks share stack here too, but not with what the cleanups themselves use. */
static void *sharing(void *when)
{
    { char before[100]; fill(before, '-'); }
    __UINTPTR_TYPE__ first = (__UINTPTR_TYPE__)seen;
    {
        __attribute__((cleanup(scribble))) char a[100];

        fill(a, 'a');
        CHECK((__UINTPTR_TYPE__)seen == first);
        { __attribute__((cleanup(scribble))) char b[100]; fill(b, 'b'); leave_if(*(int *)when); }
    }
    return 0;
}

static int gives(void *start(void *), int when, const char *expected)
{
    pthread_t thread;

    memset(trace, 0, sizeof trace);
    pthread_create(&thread, 0, start, &when);
    pthread_join(thread, 0);
    return strcmp(trace, expected) == 0;
}

int main(void)
{
    CHECK(gives(outer, 0, "bcdex"));
    CHECK(gives(outer, 1, "apz"));
    CHECK(gives(outer, 2, "bcapz"));
    CHECK(gives(outer, 3, "bcdepz"));
    CHECK(gives(jumping, 0, "z"));
    CHECK(gives(jumping, 1, "z"));
    CHECK(gives(jumping, 2, "edz"));
    CHECK(gives(jumping, 3, "cz"));
    CHECK(gives(sharing, 0, "ba"));
    CHECK(gives(sharing, 1, "ba"));
    return 0;
}
