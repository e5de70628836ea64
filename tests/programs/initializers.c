/* Checks static and automatic initializers: braces left out, designators, zeros and addresses. */
#include "check.h"

struct entry { char name[4]; int values[2]; double weight; };

extern int later[];
static struct entry flat[] = { "ab", 1, 2, 0.5, "wxyz", 3 };
static int sparse[] = { [5] = 1, 2, [1] = 3, [5] = 4 };
static int grid[2][3] = { { 1 }, 2, 3 };
static union { char first; long second; } plain = { 7 }, chosen = { .second = -8 };
static int *inside = &flat[1].values[1] - 1, *ahead = later + 2, *literal = (int[]){ 4, 5 };
static const char *tail = "constant" + 5, *const names[] = { "x", 0, "z" };
static struct ring { struct ring *next; } ring[2] = { ring + 1, ring };
static long folded = sizeof(char[3]) * (1 ? 20000L : 1 / 1) + (int)2.9 - !0.0;
static int scalar = { 6 }, tentative, tentative;
int later[] = { 7, 8, 9 };

APART void soil_the_stack(void)
{
    volatile char junk[200];

    for (unsigned i = 0; i < sizeof junk; i++)
        junk[i] = -1;
}

APART void automatic(int n)
{
    for (int round = 0; round < 2; round++) {
        struct entry e[3] = { [1] = { "a", { [1] = n } } };
        char text[20] = "abc";
        int *counter = &(int){ n };

        CHECK(e[0].weight == 0 && e[1].name[3] == 0 && e[1].values[0] == 0 && e[1].values[1] == n);
        CHECK(e[2].values[1] == 0 && text[2] == 'c' && text[3] == 0 && text[19] == 0 && ++*counter == n + 1);
        e[2].values[1] = text[19] = 1;
    }
}

int main(void)
{
    CHECK(COUNT(flat) == 2 && flat[0].weight == 0.5 && flat[1].name[3] == 'z' && flat[1].values[1] == 0);
    CHECK(COUNT(sparse) == 7 && sparse[1] == 3 && sparse[4] == 0 && sparse[5] == 4 && sparse[6] == 2);
    CHECK(grid[0][1] == 0 && grid[1][0] == 2 && grid[1][1] == 3 && plain.first == 7 && chosen.second == -8);
    CHECK(*inside == 3 && *ahead == 9 && literal[1] == 5 && *tail == 'a' && !names[1] && *names[2] == 'z');
    CHECK(ring[0].next->next == ring && folded == 60001 && scalar == 6 && tentative == 0);
    soil_the_stack();
    automatic(OPAQUE(int, 9));
    return 0;
}
