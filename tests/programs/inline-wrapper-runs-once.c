/* A wrapper in the style of glibc's runs once for a call by its own name, and never for another. */
#include "check.h"

#define WRAPPER extern inline __attribute__((gnu_inline, always_inline))

int atoi(const char *), abs(int);
int real_atoi(const char *) __asm__("atoi");
int calls;

WRAPPER int atoi(const char *text)
{
    calls++;
    return real_atoi(text + 1);
}

WRAPPER int abs(int x)
{
    calls += 10;
    return __builtin_abs(x) + real_atoi("0");
}

static int inner(const char *text) { return atoi(text); }
static int outer(const char *text) { return inner(text) + 1; }

int main(void)
{
    int (*volatile real)(const char *) = atoi;

    CHECK(atoi("x1234") == 1234 && calls == 1);
    CHECK(outer("x12") == 13 && calls == 2);
    CHECK(real_atoi("56") == 56 && real("78") == 78 && calls == 2);
    CHECK(abs(-3) == 3 && calls == 12);
    return 0;
}
