/* Checks variable arguments of every kind, past the registers, copied and passed on. */
#include <stdarg.h>
#include "check.h"

struct small { short a, b; };
struct mixed { double real; long whole; };
struct large { long v[5]; };

APART long add_up(const char *kinds, va_list list)
{
    long total = 0;

    for (; *kinds; kinds++) {
        switch (*kinds) {
        case 'i': total += va_arg(list, int); break;
        case 'l': total += va_arg(list, long); break;
        case 'q': total += va_arg(list, long long) >> 32; break;
        case 'd': total += va_arg(list, double) * 2; break;
        case 'e': total += va_arg(list, long double) * 4; break;
        case 'p': total += *va_arg(list, int *); break;
        case 's': total += va_arg(list, struct small).b; break;
        case 'm': { struct mixed m = va_arg(list, struct mixed); total += m.real + m.whole; break; }
        case 'b': total += va_arg(list, struct large).v[4]; break;
        }
        total *= 2;
    }
    return total;
}

APART long twice(const char *kinds, ...)
{
    va_list list, copy;

    va_start(list, kinds);
    va_copy(copy, list);
    long total = add_up(kinds, list);
    CHECK(add_up(kinds, copy) == total);
    va_end(copy);
    va_end(list);
    return total;
}

APART int after_structure(struct mixed m, ...)
{
    va_list list;

    va_start(list, m);
    int next = va_arg(list, int);
    va_end(list);
    return next + m.whole;
}

int main(void)
{
    long (*volatile indirect)(const char *, ...) = twice;
    struct mixed m = { 0.0, 1 };
    int one = 1;

    CHECK(twice("") == 0);
    CHECK(twice("ilqdep", (char)1, 1L, 1LL << 32, 0.5f, 0.25L, &one) == 126);
    CHECK(indirect("dddddddddd", .5, .5, .5, .5, .5, .5, .5, .5, .5, 1.5) == 2050);
    CHECK(twice("iiiiiiiiiq", 1, 1, 1, 1, 1, 1, 1, 1, 1, 3LL << 32) == 2050);
    CHECK(twice("smbmmmmmi", (struct small){ 9, 1 }, m, (struct large){ { [4] = 1 } }, m, m, m, m, m, 1) == 1022);
    CHECK(after_structure(m, 41) == 42);
    return 0;
}
