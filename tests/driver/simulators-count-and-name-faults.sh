# needs: bare built-in
echo 'int main(void) { return 0; }' > plain.c
cc --stats --run plain.c 2> counted
grep -Eqx '(instructions|cycles): [1-9][0-9]*' counted

echo 'int main(void) { __builtin_trap(); }' > trap.c
exits 134 'the program was stopped: trap instruction' cc --run trap.c

case $target in
vax | pdp11)
    echo 'volatile double zero; int main(void) { return 1 / zero; }' > divide.c
    exits 134 'division by zero' cc --run divide.c
    ;;&
vax)
    echo 'volatile int zero; int main(void) { return 7 / zero; }' > divide.c
    exits 134 'integer division by zero' cc --run divide.c
    echo 'int main(void) { return *(volatile int *)0x10000000; }' > stray.c
    exits 134 'no memory at an address' cc --run stray.c
    echo 'double narrow = (float)0.3, wide = 0.3; int main(void) {
        volatile unsigned *n = (void *)&narrow, *w = (void *)&wide;
        return n[0] != 0x999a3f99 || n[1] || w[0] != 0x99993f99 || w[1] != 0x999a9999; }' > floats.c
    cc --run floats.c
    has ".long 0x999a3f99,0" "$(cc -S -o - floats.c)"
    ;;
pdp11)
    echo 'int *volatile odd = (int *)0x1001; int main(void) { return *odd; }' > odd.c
    exits 134 'odd address' cc --run odd.c
    echo 'volatile char a[30000], b[30000]; int main(void) { return a[0] + b[0]; }' > large.c
    exits 1 'does not fit' cc --run large.c
    ;;
esac
