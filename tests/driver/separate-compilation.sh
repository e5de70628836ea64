# needs: int32 objects
echo 'int twice(int x) { return 2 * x; }' > 'a "b".c'
echo 'int base = 20;' > data.c
echo 'int one(void) { return 1; }' > one.c
cat > main.c <<'C'
#include <stdio.h>
int twice(int), one(void);
extern int base;
int main(void) { printf("%d\n", twice(base) + one()); return 7; }
C
cc -c 'a "b".c' -o twice.o
cc -S data.c
cc --emit=ir one.c -o one.bir
cc -E main.c -o main.i
exits 7 41 cc --run main.i twice.o data.s one.bir -lm
exits 7 41 cc --run -O2 --whole-program main.c 'a "b".c' data.c one.bir
exits 7 41 cc --interpret main.c 'a "b".c' data.c one.bir
{ echo '#define NAME base'; sed 's/\bbase\b/NAME/' data.s; } > data.S
exits 7 41 cc --run twice.o data.S one.c -x c - < main.c
