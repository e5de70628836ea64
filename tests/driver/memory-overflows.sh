# needs: bare
# What does not fit, or cannot be obeyed, is an error that says why.
source "$here/firmware/boards.sh"
echo 'const char table[N] = { 1 }; volatile char room[M]; volatile int n;
      int main(void) { return table[n] + room[n]; }' > sizes.c
sizes() { cc -Os sizes.c -DN=$1 -DM=$2 "${@:3}" -o program; }
sizes 100 100 "${split[@]}"
exits 1 "does not fit in ROM (2048 bytes at $(hex rom)): it needs" sizes 3000 1 --rom=$rom,2k --ram=$ram,8k
exits 1 "does not fit in RAM (8192 bytes at $(hex offset+ram)): it needs" sizes 1 9000 "${split[@]}"
[ ! -e program ]
exits 1 "lies outside ROM" sizes 1 1 "${split[@]}" -Ttext=$(hex rom+0x7000)
exits 1 'needs an origin and a length' sizes 1 1 --ram=0x100
exits 1 'no hexadecimal address' sizes 1 1 -Ttext=here
exits 0 "there is no section '.absent'" sizes 1 1 -Wl,--section-start=.absent=0x300
exits 1 'this call links none' sizes 1 1 --emit=bin -c

echo '__attribute__((section(".a"))) const char a[32] = { 1 }; int main(void) { return 0; }' > named.c
at() { cc named.c "${split[@]}" -Wl,--section-start=.a=$(hex $1) -o program; }
exits 1 "overlaps the section '.a' (32 bytes" at rom+2
exits 1 "the section '.a' does not fit in ROM" at rom+0x5ff0

echo '__attribute__((section(".a"))) char a[32] = { 1 }; int main(void) { return 0; }' > named.c
exits 0 "the section '.a' lies in ROM" at rom+0x5000
exits 1 "the section '.bss' at" sizes 1 1 "${split[@]}" -Tbss=$(hex rom+0x5000)
exits 1 'lies outside RAM' sizes 1 1 "${split[@]}" -Tbss=$(hex ram+0x3000)
[ $target = avr ] || exits 1 'only a section with another name' sizes 1 1 "${split[@]}" -Wl,--section-start=.rodata=$ram

case $target in
6502 | avr) exits 1 "the processor's own" sizes 1 1 -Wl,--section-start=.noinit=0x40 ;;
riscv32 | pdp11) exits 1 'code cannot start at' sizes 1 1 -Ttext=$(hex rom+1) ;;
esac

case $target in
pdp11 | 6502 | toy)
    exits 1 'beyond the last address' sizes 1 1 -Wl,--defsym=board=0x12345
    cc -c named.c
    ar rcT thin.a named.o
    exits 1 'is a thin archive' cc thin.a -o program
    touch script.ld
    exits 1 "'-T' cannot be obeyed" sizes 1 1 -T script.ld
    exits 1 "'--wrap=main' cannot be obeyed" sizes 1 1 -Wl,--wrap=main
    # No assembler can address all of these.
    { echo 'const char a[30000] = { 1 }, b[30000] = { 1 }, c[30000] = { 1 }; volatile int n;'
      echo 'int main(void) { return a[n] + b[n] + c[n]; }'; } > large.c
    exits 1 'does not fit in RAM' cc large.c -o program
    ;;
esac
