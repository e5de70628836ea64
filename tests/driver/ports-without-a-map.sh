# A port that states no memory gets ROM, RAM, sections and images from the command line alone.
cc --target=toy -mno-map -E - < /dev/null > /dev/null 2>&1 || exit 0 # only the tests' own build has one
toy() { cc --target=toy -mno-map -Os "$@"; }
cat > main.c <<'C'
#include <stdlib.h>
volatile int n = 40, zero;
__attribute__((section(".vectors"))) const int vectors[] = { 0x1234, 0x5678 };
int two(void);
int main(void)
{
    int *volatile heap = malloc(1);
    return n + zero + two() + ((unsigned)&n >= 0x8000) + ((unsigned)heap >= 0x8000);
}
C
printf '_two:\n\tmov r0, 2\n\tret\n' > two.s
exits 42 "'.vectors' follows the start-up code" toy main.c two.s --run
map=(--rom=0,0x1000 --ram=0x8000,0x8000 -Wl,--section-start=.vectors=0xffe)
exits 44 '' toy main.c two.s "${map[@]}" --emit=memh -o rom.memh --run
same '4096 1234 5678' "$(wc -l < rom.memh) $(tail -n 2 rom.memh | xargs)"
exits 1 'does not fit in ROM (64 bytes' toy main.c two.s --rom=0,64 --ram=0x8000,0x100
exits 1 "'--rom' needs '--ram'" toy main.c two.s --rom=0,0x1000

# A section may end at the last address, and the code follows one that takes its own.
toy main.c two.s -Wl,--section-start=.vectors=0xfffe -Tdata=0x8000 --emit=ihex -o top.hex
has ':04FFFC0012345678' "$(cat top.hex)"
toy main.c two.s -Ttext=0x100 -Wl,--section-start=.vectors=0x100 --emit=memh -o first.memh
same '1234 5678 0000' "$(head -n 3 first.memh | xargs)"

# With binutils, the target's flags hold until the command line gives regions.
rv() { cc --target=riscv32 -mno-map -Os "$@"; }
sed -i 's/0x8000/0x80080000/g; s/^int two.*/int two(void) { return 2; }/' main.c
exits 42 '' rv main.c --run --emit=bin
rv main.c -o program
riscv64-unknown-elf-objcopy -O binary program program.bin
cmp a.bin program.bin
exits 44 '' rv main.c --rom=0x80000000,4k --ram=0x80080000,512k --run
exits 0 'RAM:' rv main.c -Wl,--print-memory-usage
