/* Checks recursion, calls in tail position, function pointers and old-style definitions. */
#include "check.h"

APART int ackermann(int m, int n) { return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1)); }
APART unsigned gcd(unsigned a, unsigned b) { return b ? gcd(b, a % b) : a; }
static int is_odd(int);
static int is_even(int n) { return n == 0 || is_odd(n - 1); }
static int is_odd(int n) { return n != 0 && is_even(n - 1); }

/* The callee reads the caller's frame, so the call cannot replace it. */
APART int chain(const int *outer, int depth)
{
    int here = *outer + depth;

    return depth == 0 ? *outer : chain(&here, depth - 1);
}

APART double old_style(c, f, s)
    char c;
    float f;
    short *s;
{
    return c + f + *s;
}

static int next_id(void)
{
    static int id = 10;

    return id++;
}

static int negate(int v) { return -v; }
static int twice(int v) { return 2 * v; }
static int (*const table[])(int) = { negate, twice, is_even };

int main(void)
{
    short three = 3;
    int v = OPAQUE(int, 21);

    CHECK(ackermann(2, 3) == 9 && gcd(1071, 462) == 21 && is_even(100) && is_odd(v));
    CHECK(chain(&v, 30) == 486);
    CHECK(old_style('\1', 2.5f, &three) == 6.5);
    CHECK(next_id() == 10 && next_id() == 11);
    CHECK(table[v % 2](table[0](v)) == -42 && table[2] == &is_even && table[0] != table[1]);
    return 0;
}
