# needs: bare built-in
# A function that the library calls back finds the variable, and may change it.
case $target in
riscv*) kept=s1 ;;
vax) kept=r8 ;;
pdp11) kept=r3 ;;
avr) kept=r4 ;;
*) exit 0 ;;
esac
cat > sort.c <<C
#include <stdio.h>
#include <stdlib.h>
register int count __asm__("$kept");
int calls, v[] = { 3, 2, 1, 5, 4 };
static int compare(const void *a, const void *b) { count++, calls++; return *(int *)a - *(int *)b; }
int main(void)
{
    count = 0;
    qsort(v, 5, sizeof *v, compare);
    printf("%d %d%d%d%d%d", count - calls, v[0], v[1], v[2], v[3], v[4]);
}
C
same '0 12345' "$(cc -Os --run sort.c)"
