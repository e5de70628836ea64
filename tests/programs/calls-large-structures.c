// needs: memory(20k)
/* Structures of thousands of bytes travel by value, in code that fits a small machine. */
#include <stdarg.h>
#include "check.h"

struct text { char letters[3001]; };
struct table { int entries[100]; };

static struct text text;
static struct table table;

APART int is_intact(int before, struct text t, int between, struct table u, int after)
{
    for (unsigned i = 0; i < COUNT(t.letters); i++)
        if (t.letters[i] != (char)(i & 63))
            return 0;
    for (int i = 0; i < 100; i++)
        if (u.entries[i] != 300 * i)
            return 0;
    t.letters[0] = u.entries[0] = 9;
    return before + 2 * between + 4 * after;
}

APART int through_list(int first, ...)
{
    va_list list;

    va_start(list, first);
    struct text t = va_arg(list, struct text);
    int last = va_arg(list, int);
    va_end(list);
    return is_intact(first, t, 0, table, last);
}

int main(void)
{
    int sum = 0;

    for (unsigned i = 0; i < COUNT(text.letters); i++)
        text.letters[i] = i & 63;
    for (int i = 0; i < 100; i++)
        table.entries[i] = 300 * i;
    for (int i = 0; i < OPAQUE(int, 3); i++) {
        sum += is_intact(1, text, i, table, is_intact(0, text, 0, table, 1));
        sum += i == 1 ? through_list(2, text, 1) : 0;
    }
    CHECK(sum == 63);
    return 0;
}
