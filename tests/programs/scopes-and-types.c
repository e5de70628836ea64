/* Checks name spaces, shadowing of typedef names, enumerations, composite types and _Generic. */
#include "check.h"

typedef int name;
struct name { name name; };
enum colour { RED = -1, GREEN, BLUE = GREEN + 5, NEXT };
extern int completed[];
int completed[4];
static int outer = 1;

_Static_assert(NEXT == 6 && sizeof completed == 4 * sizeof(int), "constants");

#define KIND(x) _Generic(x, char: 1, signed char: 2, const char *: 3, char *: 4, int (*)(int): 5, default: 0)

static inline int shadowed(int name)
{
    return name * name;
}

int main(void)
{
    struct name name = { 2 };
    const char letter = 'a';

    {
        typedef char name;
        struct name { name inner[3]; };
        enum { RED = RED + 10 };
        int outer = sizeof outer;

        CHECK(sizeof(name) == 1 && sizeof((struct name *)0)->inner == 3 && RED == 9 && outer == sizeof(int));
        {
            extern int completed[];

            completed[3] = RED;
        }
    }
    for (int outer = 5; outer < 6; outer++) {
        int outer = 0;

        CHECK(outer == 0);
    }
    goto name;
name:
    CHECK(shadowed(name.name) == 4 && outer == 1 && completed[3] == 9 && (enum colour)OPAQUE(int, -1) < GREEN);
    CHECK(KIND(letter) == 1 && KIND(&letter) == 3 && KIND("") == 4 && KIND(shadowed) == 5 && KIND(+letter) == 0);
    CHECK(KIND(outer ? &letter : (char *)0) == 3 && KIND(outer ? "" : (void *)0) == 4);
    return 0;
}
