# needs: built-in
case $target in
x86_64) kept=r12 lost=rax ;;
i386) kept=ebx lost=eax ;;
mips*) kept='$16' lost='$8' ;;
riscv*) kept=s1 lost=a0 ;;
m68k) kept=d5 lost=d0 ;;
vax) kept=r8 lost=r1 ;;
pdp11) kept=r3 lost=r0 ;;
avr) kept=r4 lost=r24 ;;
sparc) kept= lost=l0 ;;
*) kept= lost=absent ;;
esac

refuses() { echo "$2" > bad.c; exits 1 "$1" cc -S bad.c; }
refuses 'cannot be a register variable' "register int r asm(\"$lost\");"
refuses 'no such register' 'register int r asm("nothing");'
refuses 'must name its register' 'register int r;'
refuses 'initializer' 'register int r asm("r") = 1;'
refuses 'address' 'register int r asm("r"); int *p = &r;'
refuses 'a number or a pointer' 'register struct { int a; } r asm("r");'
refuses 'in memory' 'register int r asm("r"); int r;'

# The value goes into callees and comes out of them, past code that wants every register.
cat > shared.c <<C
register int shared asm("$kept");
volatile int v[12] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 };
__attribute__((noinline)) void bump(void) { shared += 3; }
__attribute__((noinline)) int crowded(void)
{
    int a = v[0], b = v[1], c = v[2], d = v[3], e = v[4], f = v[5], g = v[6], h = v[7], i = v[8],
        j = v[9], k = v[10], l = v[11];
    bump();
    return a + b + c + d + e + f + g + h + i + j + k + l;
}
int main(void)
{
    int outer = shared, sum = 0, n = v[1];
    for (int i = 0; i < n; i++) {
        shared = 7;
        sum += crowded();
        sum += shared++;
        shared = 7;
        bump();
        shared = 7;
        sum += shared;
    }
    shared = outer;
    return sum;
}
C
for level in ${kept:+-O0 -O2}; do
    exits 190 '' cc $level --verify --run shared.c
done
[ -z "$kept" ] || exits 1 'register variables' cc --interpret shared.c
