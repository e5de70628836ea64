/* A cleanup runs on every way out of its scope, innermost first, after the result is computed. */
#include "check.h"

static long trace;

static void record(int *value) { trace = trace * 10 + *value; *value = 0; }
#define TRACED(name, value) int name __attribute__((cleanup(record))) = value

static int by_return(void)
{
    TRACED(a, 1);
    { TRACED(b, 2); return a + b; }
}

static int traced(long expected) { long seen = trace; trace = 0; return seen == expected; }

int main(void)
{
    int again = 1;

    CHECK(by_return() == 3 && traced(21));
    for (TRACED(i, 1);; i++) {
        TRACED(copy, i);
        if (i == 1)
            continue;
        if (i == 3)
            break;
    }
    CHECK(traced(1233));
    {
    back:;
        TRACED(a, 4 + again);
        if (again--)
            goto back;
        { TRACED(b, 6); goto out; }
    }
out:
    CHECK(traced(564));
    CHECK(({ TRACED(inner, 7); inner + 1; }) == 8 && traced(7));
    switch (again) { default: { TRACED(c, 8); break; } }
    CHECK(traced(8));
    return 0;
}
