// needs: byte8
/* Checks that a local is read afresh once the address of any part of it has escaped. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define APART static __attribute__((noinline))

struct trio { int first, second, third; };

static int *volatile parked;
static volatile int unit = 1;

APART void bump_previous(int *p) { p[-1] += 10; }
APART void bump_parked(void) { *parked += 10; }
APART void bump_owner(char *member)
{
    ((struct trio *)(member - offsetof(struct trio, third)))->first += 10;
}
APART void bump_inside(int **holder) { **holder += 10; }

int main(void)
{
    int list[4] = { 1, 2, 3, 4 }, other[2] = { 5, 6 };
    struct trio trio = { 1, 2, 3 };
    int lone = 7, left = 1, right = 2, boxed = 3, numbered = 4;
    int *either = unit ? &right : &left, *holder = &boxed;
    volatile uintptr_t number = (uintptr_t)(void *)&numbered;
    uint32_t word = 0x01010101;

    bump_previous(&list[2]);
    if (list[1] != 12) return 1;
    bump_previous(other + 2);
    if (other[1] != 16) return 2;
    bump_owner((char *)&trio + offsetof(struct trio, third));
    if (trio.first != 11) return 3;

    parked = &lone;
    lone = 20;
    bump_parked();
    if (lone != 30) return 4;

    *either = 9;
    if (left != 1 || right != 9) return 5;
    bump_inside(&holder);
    if (boxed != 13) return 6;
    *(int *)(void *)number = 8;
    if (numbered != 8) return 7;

    list[3] = 40;
    list[unit + 2] = 41;
    if (list[3] != 41) return 8;
    ((unsigned char *)&word)[unit] = 0;
    if (word != 0x01010001 && word != 0x01000101) return 9;
    memcpy(&trio.second, &list[3], sizeof(int) * unit);
    if (trio.second != 41 || trio.third != 3) return 10;
    return 0;
}
