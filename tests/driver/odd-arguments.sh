# needs: linux
# Shapes that random signatures lack travel as GCC's do: in registers, on the stack, through `...`
# and as results.
cat > shapes.h <<'C'
#include <stdarg.h>

/* A name, a type, the member to compare, and its value. */
#define SHAPES(X)                                                          \
    X(chars, _Complex char, , 3 + 5i)                                      \
    X(shorts, _Complex short, , 300 + 500i)                                \
    X(ints, _Complex int, , 70000 + 90000i)                                \
    X(longs, _Complex long long, , 0x100000002 + 0x300000004i)             \
    X(packed, struct __attribute__((packed)) { char c; double d; }, .d, 2) \
    X(gap, struct { long long : 40; float f; }, .f, 4)                     \
    X(between, struct { float e; int : 7; float f; }, .f, 5)               \
    X(flexible, struct { float f; float rest[]; }, .f, 6)                  \
    X(no_rest, struct { float f; float rest[0]; }, .f, 7)                  \
    X(no_ints, struct { float e; int z[0]; float f; }, .f, 8)              \
    X(no_union, struct { union {} e; float f; }, .f, 3)                    \
    X(no_large, struct { int n; struct { int a[5]; } z[0]; }, .n, 3)       \
    X(wrapped, struct { int z[0]; _Complex float c; }, .c, 1 + 2i)         \
    X(no_width, union { float f; int : 0; }, .f, 2)                        \
    X(aligned, struct __attribute__((aligned(32))) { char c; }, .c, 9)

#define DECLARE(name, type, member, value)                          \
    typedef type name;                                              \
    name name##_named(int, name, int, int, int, int, int, int, name, int); \
    int name##_unnamed(int, ...);
SHAPES(DECLARE)

typedef struct __attribute__((aligned(16))) {} empty;
int after_empty(int, ...);
C
cat > callee.c <<'C'
#include "shapes.h"

#define DEFINE(name, type, member, value)                                                   \
    name name##_named(int a, name x, int b, int c, int d, int e, int f, int g, name y, int h) \
    {                                                                                       \
        if (a != 1 || x member != value || b != 2 || g != 7 || h != 8)                      \
            y member = 0;                                                                   \
        return y;                                                                           \
    }                                                                                       \
    int name##_unnamed(int count, ...)                                                      \
    {                                                                                       \
        va_list list;                                                                       \
        int right = 0;                                                                      \
        va_start(list, count);                                                              \
        for (int i = 0; i < count; i++)                                                     \
            right += va_arg(list, name) member == value && va_arg(list, int) == i;          \
        return right;                                                                       \
    }
SHAPES(DEFINE)

int after_empty(int first, ...)
{
    va_list list;
    va_start(list, first);
    va_arg(list, empty);
    return va_arg(list, int);
}
C
cat > caller.c <<'C'
#include "shapes.h"
int puts(const char *);

#define TRY(name, type, member, value)                                           \
    {                                                                            \
        static name v;                                                           \
        v member = value;                                                        \
        if (name##_named(1, v, 2, 3, 4, 5, 6, 7, v, 8) member != value)          \
            puts(#name);                                                         \
        if (name##_unnamed(5, v, 0, v, 1, v, 2, v, 3, v, 4) != 5)                \
            puts("unnamed " #name);                                              \
    }

int main(void)
{
    SHAPES(TRY)
    puts(after_empty(1, (empty){}, 2) == 2 ? "done" : "empty");
}
C
"${gcc[@]}" -Wno-psabi -c caller.c callee.c
for level in -O0 -O2; do
    same done "$(cc $level --run caller.c callee.o)"
    same done "$(cc $level --run caller.o callee.c)"
done
