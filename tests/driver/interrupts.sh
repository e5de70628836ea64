# needs: bare built-in
# A handler leaves the interrupted code as it was, and saves no more than it must.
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
    exits 7 '' cc -Os --run naked.c
    exits 1 'has no interrupt handlers' cc --target=x86_64 -S saves.c -DBODY=
fi

if [ $target = avr ]; then
    cat > library.c <<'C'
#include <avr/interrupt.h>
volatile uint8_t ticks, nested;
ISR(TIMER0_OVF_vect) { nested |= SREG & 0x80; ticks++; }
ISR(TIMER2_OVF_vect, ISR_NOBLOCK) { nested |= SREG >> 7 << 1; }
ISR(TIMER1_OVF_vect, ISR_NAKED) { reti(); }
int main(void) { TCCR0B = TCCR2B = 2, TCCR1B = TIMSK0 = TIMSK1 = TIMSK2 = 1; sei(); while (ticks < 40) {} return nested; }
C
    exits 2 '' timeout 60 "${compiler[@]}" -Os --run library.c -Wl,-Map=library.map
    exits 2 '' timeout 60 "${compiler[@]}" -mmcu=atmega328p --run library.c
    grep -q __vector_18 library.map
    same 'r0 r0 r1 r24' "$(cc -Os -S -o - library.c | sed -n '/^__vector_11:/,/reti/s/^\tpush //p' | sort | xargs | cut -d' ' -f1-4)"
    has "admits further interrupts" "$(cc -Os --print-stack-usage library.c -o library)"
fi

if [ $target = 6502 ]; then
    echo 'volatile char n; __attribute__((interrupt)) void __vector_irq(void) { n++; } int main(void) { for (;;); }' > rom.c
    cc -Os rom.c --rom=0xf000,4k --ram=0x200,0x600 --emit=bin -Wl,-Map=rom.map -o rom.bin
    address() { sed -n "s/^ *0x0000\(....\) *$1\$/\1/p" rom.map; }
    same "$(address __vector_nmi) f000 $(address __vector_irq)" "$(tail -c 6 rom.bin | od -An -tx2 | xargs)"
    [ $(cc -Os -S -o - rom.c | grep -c pha) -le 2 ]
fi

echo '__attribute__((naked)) void bare(void) { __asm__("nop"); }' > bare.c
same nop "$(cc -O2 -S -o - bare.c | sed -n '/bare:/,$s/^\t\([a-z].*\)/\1/p')"
echo '__attribute__((naked)) void f(void) { volatile char room[9]; room[0] = 0; }' > frame.c
exits 1 'naked, but its statements need a stack frame' cc -S frame.c
echo '__attribute__((interrupt)) void tick(void) {} int main(void) { tick(); }' > called.c
exits 1 "cannot be called" cc -S called.c
