// needs: linux machine
/* Weak symbols, aliases, weak references and sections. */
#include "check.h"

int target(void) { return 3; }
int same(void) __attribute__((alias("target")));
static int hidden(void) { return 4; }
int exported(void) __attribute__((weak, alias("hidden")));
#pragma weak by_pragma = target
int by_pragma(void);

int object = 5;
extern int other_name __attribute__((alias("object")));

extern int absent(void) __attribute__((weak));
static int absent_too(void) __attribute__((weakref("nowhere")));
static int present(void) __attribute__((weakref("target")));

static const int one __attribute__((used, section("numbers"))) = 1;
static const int two __attribute__((used, section("numbers"))) = 2;
extern const int __start_numbers[], __stop_numbers[];

int main(void)
{
    int sum = 0;

    CHECK(same() == 3 && exported() == 4 && by_pragma() == 3 && present() == 3 && other_name == 5);
    CHECK(!absent && !absent_too);
    for (const int *number = __start_numbers; number < __stop_numbers; number++)
        sum += *number;
    CHECK(sum == 3);
    return 0;
}
