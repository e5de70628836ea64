# needs: bare built-in
# A handler leaves the interrupted code as it was, and saves no more than it must.
[ $target != 6502 ] || exit 0 # sim65 has no timer
for flags in '-O0 -DCALLS=1' '-O2 -DCALLS=0' '-O2 -DCALLS=1' '-Os -DCALLS=2' '-O2 -DCALLS=2 --whole-program'; do
    timeout 60 "${compiler[@]}" $flags --verify --run "$here/firmware/interrupted.c"
done

if [ $target = riscv32 ]; then
    for form in rv32e rv32imac; do
        timeout 60 "${compiler[@]}" -march=$form -O2 -DCALLS=2 --run "$here/firmware/interrupted.c"
    done
    cat > saves.c <<'C'
volatile int n;
void unknown(void);
__attribute__((noinline)) static void known(void) { n++; }
__attribute__((interrupt)) void handler(void) { BODY; }
C
    saved() { cc -O2 -S -o - saves.c -DBODY="$1" | sed -n '/^handler:/,/mret/s/^\tsw \(.*\),.*(sp)$/\1/p' | sort | xargs; }
    same '' "$(saved '')"
    same 'a5 t1' "$(saved 'n++')"
    same 'a5 ra t1' "$(saved 'known()')"
    same 'a0 a1 a2 a3 a4 a5 a6 a7 ra t0 t1 t2 t3 t4 t5 t6' "$(saved 'unknown()')"

    echo '__attribute__((naked)) int sum(int a, int b) { __asm__("add a0,a0,a1; ret"); }
          int main(void) { return sum(3, 4); }' > naked.c
    exits 7 '' cc -g --run naked.c
    exits 7 '' cc -O2 --run naked.c
    exits 1 'has no interrupt handlers' cc --target=x86_64 -S saves.c -DBODY=
fi

echo '__attribute__((naked)) void bare(void) { __asm__("nop"); }' > bare.c
same nop "$(cc -O2 -S -o - bare.c | sed -n '/bare:/,$s/^\t\([a-z].*\)/\1/p')"
echo '__attribute__((naked)) void f(void) { volatile char room[9]; room[0] = 0; }' > frame.c
exits 1 'naked, but its statements need a stack frame' cc -S frame.c
echo '__attribute__((interrupt)) void tick(void) {} int main(void) { tick(); }' > called.c
exits 1 "cannot be called" cc -S called.c
