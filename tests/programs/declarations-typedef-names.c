/* Where a typedef name is a type, and where a declaration hides it. */
#include "check.h"

typedef int T;
typedef char Row[3];
typedef int Function(T);
typedef int T;

static Function increment;
static int increment(T T) { return T + 1; }
static int takes_function(int(T));
static int takes_function(int (*f)(int)) { return f(1); }
static int hides(long (Row_), unsigned Row) { return Row_ + Row; }

struct T { T T; unsigned Row : 3; T : 2; };

static int inner_enum(enum { A = 5 } e) { return e + A; }

int main(void)
{
    const Row row = { 1, 2, 3 };
    struct T s = { 4, 5 };

    CHECK(_Generic(&row[0], const char *: 1, default: 0));
    CHECK(takes_function(increment) == 2 && hides(1, 2) == 3 && s.T + s.Row == 9);
    CHECK(inner_enum(1) == 6);
    {
        T T = sizeof(T);

        CHECK(T == sizeof(int));
        CHECK((T) + 1 == sizeof(int) + 1);
    }
    {
        enum { T = 3, U = T + 1 };

        CHECK((T) * U == 12);
    }
    for (int T = 0; T < 1; T++)
        if (sizeof(enum { Row = 1 }))
            CHECK(Row == 1);
    T after = sizeof(Row);
    CHECK(after == 3);
    {
        struct T;
        struct holder { struct T *inner; };
        struct T { char only; } t = { 8 };
        struct holder h = { &t };

        CHECK(h.inner->only == 8);
    }
    goto T;
T:
    return 0;
}
