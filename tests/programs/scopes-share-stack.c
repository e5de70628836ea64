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

struct big { char bytes[SIZE]; };

APART struct big make(int mark) { struct big made; memset(made.bytes, mark, SIZE); return made; }

APART void temporaries(void)
{
    put(make(1).bytes, 1);
    put(make(2).bytes, 2);
    put(make(3).bytes, 3);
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
    for (int how = 0; how < 3; how++)
        entered(how);
    return 0;
}
