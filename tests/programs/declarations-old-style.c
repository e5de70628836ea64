// GCC 12 fails the call of narrow(), so it cannot say which float exceptions to expect.
// exceptions:
/* Old-style definitions, implicit int and implicit declarations, as old programs use them. */
#include "check.h"

static counter = 3;
static const limit = 7;

static twice(n) { return n * 2; }

static long mixed(c, s, f, rest)
    float f;
    char *rest, c;
    register unsigned char s;
{
    CHECK(sizeof c == 1 && sizeof f == sizeof(float));
    return c + s + (long)(f * 2) + rest[1];
}

/* After a prototype, the arguments arrive as the prototype says. */
static int narrow(char, float);
static int narrow(c, f) char c; float f; { return c + (int)f; }

static int first(list) int list[]; { return *list++; }
static int apply(function, n) int function(); { return function(n); }

struct pair { int a, b; };
static struct pair swapped(p) struct pair p; { int a = p.a; p.a = p.b; p.b = a; return p; }

main()
{
    int (*unprototyped)() = twice, list[] = { 9 };
    struct pair p = { 1, 2 };
    auto local = 4;

    CHECK(twice(counter) + limit + local == 17);
    CHECK(mixed(1, 2, 1.5f, "ab") == 6 + 'b');
    CHECK(narrow(5, 2.5) == 7);
    CHECK(first(list) == 9 && apply(twice, 4) == 8 && unprototyped((char)6) == 12);
    CHECK(swapped(p).a == 2 && p.a == 1);
    CHECK(later(20) == 21);
    CHECK(strlen("four") == 4);
    return 0;
}

later(n) { return n + 1; }
