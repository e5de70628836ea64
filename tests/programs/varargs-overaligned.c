// needs: int32
/* A structure that is more aligned than the stack arrives whatever the caller's depth. */
#include <stdarg.h>
#include "check.h"

struct line { _Alignas(64) int first; int second; };

APART int sum(int count, ...)
{
    va_list list;
    int total = 0;

    va_start(list, count);
    while (count--) {
        struct line line = va_arg(list, struct line);

        total += line.first + line.second + va_arg(list, int);
    }
    va_end(list);
    return total;
}

APART int below(int bytes)
{
    volatile char room[bytes];
    struct line line = { 1, 20 };

    room[0] = 0;
    return sum(2, line, 300, line, 4000) + room[0];
}

int main(void)
{
    for (int bytes = 16; bytes <= 64; bytes += 16)
        CHECK(below(bytes) == 4342);
    return 0;
}
