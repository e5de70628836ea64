/* Giving a union another member drops the one that it had, however that one came to be there. */
#include "check.h"

union number { long wide; char narrow; struct { char x, y; } pair; };

#define OBJECTS(storage, whole) \
    storage union number listed[3] = { [0 ... 2] = { .wide = -1 }, [1].narrow = 2 }; \
    storage union number named[3] = { [0 ... 2].wide = -1, [1].pair.x = 2 }; \
    storage union number swept[3] = { [1].wide = -1, [0 ... 2].pair.x = 2 }; \
    storage union number kept[3] = { [0 ... 2].pair.y = 5, [1].pair.x = 2 }; \
    storage union number grid[2][2] = { [0][0].wide = -1, [0 ... 1][0 ... 1].pair.x = 2 }; \
    storage struct { union number n; } copied = { .n = whole, .n.narrow = 2 }; \
    CHECK(listed[1].pair.x == 2 && listed[1].pair.y == 0 && listed[0].wide == -1); \
    CHECK(named[1].pair.x == 2 && named[1].pair.y == 0 && named[2].wide == -1); \
    CHECK(swept[1].pair.x == 2 && swept[1].pair.y == 0); \
    CHECK(kept[1].pair.x == 2 && kept[1].pair.y == 5); \
    CHECK(grid[0][0].pair.x == 2 && grid[0][0].pair.y == 0); \
    CHECK(copied.n.pair.x == 2 && copied.n.pair.y == 0);

int main(void)
{
    union number ones = { -1 };

    { OBJECTS(static, (union number){ -1 }) }
    { OBJECTS(auto, ones) }
    return 0;
}
