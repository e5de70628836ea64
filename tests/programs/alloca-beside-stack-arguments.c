/* Checks that memory from alloca overlaps no local, whatever room the calls need for arguments. */
#include "check.h"

APART long sum(int count, ...) { return count; }

APART void scribble(char *bytes, int count)
{
    while (count-- > 0)
        bytes[count] = 0x55;
}

#define TRY(name, locals, ...)                                                                     \
    APART int name(int count)                                                                      \
    {                                                                                              \
        volatile long kept[locals] = {0};                                                          \
        scribble(__builtin_alloca(count), count);                                                  \
        sum(__VA_ARGS__);                                                                          \
        return kept[0] == 0 && kept[locals - 1] == 0;                                              \
    }

TRY(odd_and_one, 1, 6, 1, 2, 3, 4, 5, 6)
TRY(odd_and_two, 2, 6, 1, 2, 3, 4, 5, 6)
TRY(more_and_one, 1, 8, 1, 2, 3, 4, 5, 6, 7, 8)
TRY(more_and_two, 2, 8, 1, 2, 3, 4, 5, 6, 7, 8)

int main(void)
{
    CHECK(odd_and_one(32) && odd_and_two(32));
    CHECK(more_and_one(32) && more_and_two(32));
    return 0;
}
