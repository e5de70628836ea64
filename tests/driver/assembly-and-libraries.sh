# needs: bare
# Assembly, objects and archives join C, with a linker or without. A member joins only if it is needed.
source "$here/firmware/boards.sh"
case $target in
riscv32) routine() { printf '\t.globl %s\n%s:\n\tli a0,%s\n\tret\n' $1 $1 $2; } ;;
vax) routine() { printf '\t.globl %s\n%s:\n\t.word 0\n\tmovl $ %s,%%r0\n\tret\n' $1 $1 $2; } ;;
avr) routine() { printf '\t.globl %s\n%s:\n\tldi r24,%s\n\tret\n' $1 $1 $2; } ;;
pdp11) routine() { printf '_%s:\n\tmov $ %s,r0\n\trts pc\n' $1 $2; } ;;
6502) routine() { printf '_%s:\n\tlda #%s\n\tsta z0\n\trts\n' $1 $2; } ;;
toy) routine() { printf '_%s:\n\tmov r0, %s\n\tret\n' $1 $2; } ;;
esac
{ echo 'own:'; routine one 1; } > one.s
{ echo '#define TWO 2'; echo 'own:'; routine two TWO; } > two.S
routine four 4 > four.s
echo 'char four(void); static int own = 8; int twelve(void) { return own++ + four(); }' > twelve.c
echo 'int absent(void); int spare(void) { return absent(); }' > spare.c
echo 'static int own = 16; int sixteen(void) { return own++; }' > sixteen.c
echo 'char one(void), two(void); int twelve(void), sixteen(void);
      int main(void) { return one() + two() + twelve() + sixteen(); }' > main.c

cc -Os -c four.s twelve.c spare.c sixteen.c
mkdir lib
ar rcs lib/libparts.a twelve.o spare.o four.o
exits 31 '' cc --run main.c one.s two.S sixteen.o -Llib -lparts -lm
exits 31 '' cc -Os --whole-program --run main.c one.s two.S sixteen.o lib/libparts.a
exits 1 'cannot find' cc main.c -lnothing
echo garbage > garbage.o
exits 1 'garbage.o' cc main.c garbage.o

# A program's own console takes the place of the start-up code's.
echo '#include <stdio.h>
      static int sum; void __burg_put(int byte) { sum += byte; }
      int main(void) { putchar(20); putchar(3); return sum; }' > console.c
exits 23 '' cc -Os --run console.c
