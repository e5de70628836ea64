// needs: machine computed-goto
/* Objects that are never alive together share stack, and no others do. */
#include <string.h>
#include "check.h"

enum { SIZE = 200 };
typedef __UINTPTR_TYPE__ address;
static address lowest, highest;

APART void put(char *object, int mark)
{
    memset(object, mark, SIZE);
    lowest = (address)object < lowest ? (address)object : lowest;
    highest = (address)object > highest ? (address)object : highest;
}

APART int holds(const char *object, int mark) { return object[0] == mark && object[SIZE - 1] == mark; }

/* How many objects' worth of stack the calls of `put` have seen since the last time. */
static int spread(void)
{
    int objects = (highest - lowest) / SIZE + 1;

    lowest = -1, highest = 0;
    return objects;
}

#define USE(mark) char own[SIZE]; put(own, mark); CHECK(holds(own, mark))

APART void cases(void)
{
    for (int i = 0; i < 5; i++) {
        switch (i) {
        case 0: { USE(1); break; }
        case 1: { USE(2); continue; }
        case 2: { USE(3); goto next; }
        case 3: { again: ; USE(4); if (OPAQUE(int, 0)) goto again; }
        default: ({ USE(5); });
        }
        { USE(6); }
    next:;
    }
}

APART void nested(void)
{
    { char outer[SIZE]; put(outer, 1); { USE(2); } { USE(3); } CHECK(holds(outer, 1)); }
    { char outer[SIZE]; put(outer, 4); for (int i = 0; i < OPAQUE(int, 2); i++) { USE(5); } CHECK(holds(outer, 4)); }
}

/* The lives meet where the paths do, but no run has two of them. */
static inline __attribute__((always_inline)) int returning(int which)
{
    if (which == 0) { USE(1); return own[1]; }
    if (which == 1) { USE(2); return own[2]; }
    { USE(3); return own[3]; }
}

APART void branches(int which)
{
    if (which == 0) { USE(1); } else if (which == 1) { USE(2); } else { USE(3); }
}

APART int returns(int which)
{
    if (which == 3) { USE(4); return own[0]; }
    if (which == 4) { USE(5); exit(1); }
    return returning(which) + OPAQUE(int, 0);
}

/* Jumps lead into these blocks, or out of them. */
APART void jumps(int which)
{
    static void *const labels[] = { &&first, &&second };

    if (which == 1)
        goto inside;
    { char own[SIZE]; put(own, 1); inside: put(own, 2); CHECK(holds(own, 2)); }
    switch (which) { char own[SIZE]; case 1: put(own, 3); CHECK(holds(own, 3)); }
    switch (which) { case 0: { char own[SIZE]; case 2: put(own, 4); CHECK(holds(own, 4)); } }
    { USE(5); goto *labels[which & 1]; }
first:
    { USE(6); goto *labels[OPAQUE(int, 1)]; }
second:
    { USE(7); }
}

#define VALUE(mark) ({ USE(mark); own[1]; })

APART void expressions(void)
{
    CHECK(VALUE(1) + VALUE(2) + VALUE(3) == 6);
    if (VALUE(4))
        CHECK(VALUE(5) == 5);
    { put((char[SIZE]){ 0 }, 6); }
    { put((char[SIZE]){ 0 }, 7); }
}

struct big { char bytes[SIZE]; };

APART struct big make(int mark) { struct big made; memset(made.bytes, mark, SIZE); return made; }

APART void temporaries(void)
{
    put(make(1).bytes, 1);
    put(make(2).bytes, 2);
    put(make(3).bytes, 3);
}

/* A literal lasts as long as its block, and the value of a statement expression outlasts its objects. */
APART void lasting(void)
{
    char *literal = 0;

    literal = (char[SIZE]){ 1, [SIZE - 1] = 1 };
    { USE(2); }
    CHECK(holds(literal, 1));
    CHECK(holds(({ struct big own = make(3); own; }).bytes, VALUE(3) + VALUE(4) - 4));
}

APART void take(struct big copy, int mark) { CHECK(holds(copy.bytes, mark)); put(copy.bytes, 0); }
APART int differ(struct big a, struct big b) { return holds(a.bytes, 1) && holds(b.bytes, 2); }

APART void arguments(void)
{
    struct big one = make(1), two = make(2);

    take(one, 1), take(two, 2), take(one, 1);
    CHECK(differ(one, two));
}

/* An object lives from the entry into its block, wherever that is, and not from its declaration. */
APART void entered(int how)
{
    static void *const labels[] = { &&inside };
    char *early = 0;

    { USE(1); }
    if (how == 1)
        goto inside;
    if (how == 2)
        goto *labels[OPAQUE(int, 0)];
    {
        char outer[SIZE];
    inside:
        put(outer, 2);
        { USE(3); }
        CHECK(holds(outer, 2));
    }
    switch (how) {
        char skipped[SIZE];
    default:
        put(skipped, 4);
        { USE(5); }
        CHECK(holds(skipped, 4));
    }
    {
    before:
        { USE(6); }
        if (early) {
            CHECK(holds(early, 7));
            return;
        }
        char late[SIZE];
        put(early = late, 7);
        goto before;
    }
}

int main(void)
{
    spread();
    CHECK((cases(), spread()) == 1);
    CHECK((nested(), spread()) == 2);
    CHECK((temporaries(), spread()) == 1);
    CHECK((branches(0), branches(1), branches(OPAQUE(int, 2)), spread()) == 1);
    for (int which = 0; which < OPAQUE(int, 4); which++)
        CHECK(returns(which) == which + 1);
    CHECK(spread() == 1);
    CHECK((jumps(0), jumps(1), jumps(OPAQUE(int, 2)), spread()) == 1);
    CHECK((expressions(), spread()) == 1);
    CHECK((arguments(), spread()) == 1);
    lasting();
    for (int how = 0; how < 3; how++)
        entered(how);
    return 0;
}
