# needs: bare
# Code and constants lie in ROM, and the start-up code fills RAM, also when it runs a second time.
source "$here/firmware/boards.sh"
cat > map.c <<'C'
#include <stdint.h>
#include <stdlib.h>
#define IN(object, origin, length) ((uintptr_t)&(object) - (origin) < (length))

const volatile long constant = 77;
volatile long initialized = 0x12345, zeros[3];
volatile char odd = 5, *volatile pointer = &odd;
__attribute__((noinit)) volatile long kept;
__attribute__((section(".shared"))) volatile int shared = 9;
__attribute__((section(".identity"), used)) const int identity = 0x1234;
__attribute__((section("list"), used)) volatile int first = 1, second = 2;
extern volatile int __start_list[], __stop_list[];

__attribute__((section(".boot"), noinline)) int boot(int n) { return n + shared; }

int main(void)
{
    char local, *heap = malloc(1);
    if (initialized != 0x12345 || zeros[2] || *pointer != 5 || constant != 77 || boot(1) != 10)
        return 1;
    if (!IN(initialized, RAM, 0x2000) || !IN(zeros, RAM, 0x2000) || !IN(kept, RAM, 0x2000))
        return 2;
    if (!IN(local, RAM, 0x2000) || heap && (!IN(*heap, RAM, 0x2000) || heap < (char *)&kept))
        return 3;
    if ((uintptr_t)&shared != RAM + 0x1ff0 || (uintptr_t)&identity != ROM + 0x5000 || &local > (char *)&shared)
        return 4;
    if ((uintptr_t)__stop_list - (uintptr_t)__start_list != 2 * sizeof(int) || __start_list[0] + __start_list[1] != 3)
        return 5;
#ifndef __AVR__
    if ((uintptr_t)boot != ROM + 0x5800 || (uintptr_t)main - ROM >= 0x5000)
        return 6;
#endif
    if (kept == 0x5a5a5a)
        return 42;
    kept = 0x5a5a5a, initialized = zeros[2] = odd = shared = first = 0x7e;
#ifdef __vax__
    __asm__ volatile("jmp _start");
#elif defined __AVR__
    __asm__ volatile("jmp __vectors");
#else
    ((void (*volatile)(void))(ROM + SKIP))();
#endif
    return 7;
}
C
starts=-Wl,--section-start=.shared=$(hex offset+ram+0x1ff0),--section-start=.identity=$(hex rom+0x5000)
flags=(map.c -DRAM=$ram -DROM=$rom -DSKIP=$((octets - 1)) "${split[@]}" $starts -Wl,--section-start,.boot=$(hex rom+0x5800))
exits 42 '' cc -Os -fno-delete-null-pointer-checks --run "${flags[@]}"

cc -Os "${flags[@]}" -Wl,-Map=program.map,--print-memory-usage -o program > usage
grep -Eq '^ +ROM: +[0-9]+ K?B +24 KB +[0-9.]+%$' usage
grep -Eq '^ +RAM: +[0-9]+ K?B +8 KB +[0-9.]+%$' usage
grep -Eq "0x0*$(printf %x $((rom + 0x5800))) +boot$" program.map
grep -Eq "0x0*$(printf %x $((offset + ram + 0x1ff0))) +shared$" program.map

# GNU's flags move the data too, and a program without any has no code to copy or zero it.
echo 'volatile int n = 6, m; int main(void) { return n + m + ((__UINTPTR_TYPE__)&n - RAM > 600); }' > data.c
exits 6 '' cc -DRAM=$ram -Tdata=$ram --run data.c
echo 'int main(void) { return 0; }' > empty.c
cc -Os empty.c --emit=bin -o whole.bin
cc -Os empty.c "${split[@]}" -Wl,-Map=empty.map --emit=bin -o split.bin
! grep -q __burg_reset empty.map
[ $(wc -c < split.bin) -le $(($(wc -c < whole.bin) + 8)) ]

# Constants in named sections can be read, and what has an address in RAM comes from the ROM.
cat > copied.c <<'C'
__attribute__((section("table"), used)) static const int entry = 10;
extern const volatile int __start_table[];
__attribute__((section(".near"))) const int near[2] = { 1, 20 };
__attribute__((section(".shared"))) volatile int one = 1;
volatile int zero;
#ifdef FAST
__attribute__((section(".fast"), noinline))
#endif
int sum(int n) { return n + one + zero; }
int main(void) { return sum(__start_table[0] + near[one]) + ((__UINTPTR_TYPE__)&zero == BSS); }
C
flags=(-Os copied.c "${split[@]}" -DBSS=$(hex ram+0x1e00) -Tbss=$(hex ram+0x1e00) -Wl,--section-start=.shared=$(hex ram+0x1f00))
flags+=(-Wl,--section-start=.near=$(hex offset+ram+0x1f40))
fast=(-DFAST -Wl,--section-start=.fast=$(hex offset+ram+0x1f80))
case $target in
riscv32 | vax) flags+=("${fast[@]}") ;;
avr) exits 1 'needs code memory' cc "${flags[@]}" "${fast[@]}" ;;
*) exits 1 'only objects of C can lie in RAM' cc "${flags[@]}" "${fast[@]}" ;;
esac
exits 32 '' cc "${flags[@]}" --run
cc "${flags[@]}" --emit=bin -o copied.bin
[ $(wc -c < copied.bin) -lt 2000 ]

case $target in
6502) exits 6 '' cc -Os data.c -DRAM='(unsigned)&n' --rom=0x8000,16k --ram=0,8k --run ;;
riscv32)
    echo 'const int table[2] = { 1, 2 }; volatile int n;
          int main(void) { return table[n] + ((unsigned)table == 0x80004000); }' > constants.c
    exits 2 '' cc constants.c -march=rv32i2p1_m_zmmul_zicsr2p0 -Wl,--section-start=.rodata=0x80004000 --run
    ;;
avr)
    echo '__attribute__((section(".eeprom"))) char saved[3] = { 1 };
          __attribute__((section(".far"))) const __flash char far[2] = { 1, 9 };
          int main(void) { return *(const volatile __flash char *)&far[1]; }' > memories.c
    exits 9 '' cc -Os memories.c --run
    exits 0 "'.eeprom' lies in another memory" cc -Os memories.c --emit=bin -o flash.bin
    [ $(wc -c < flash.bin) -lt 2000 ]
    ;;
esac
