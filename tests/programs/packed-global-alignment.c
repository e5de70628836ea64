// needs: linux machine
/* As with GCC, a pointer to a packed global's member works if the member's offset suits its type. */
#include "check.h"

struct __attribute__((packed)) record { int count; char tag; };

char before = 1;
struct record first = { 1, 'a' };
char between = 2;
struct record second = { 2, 'b' };

int main(void)
{
    int *volatile a = (void *)&first, *volatile b = (void *)&second;

    *a += *b;
    CHECK(first.count == 3 && before + between == 3);
    return 0;
}
