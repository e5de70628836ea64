# A program may bring its own script and its own start-up code.
rv() { cc --target=riscv32 -Os "$@"; }
echo 'volatile int n = 40, m; int main(void) { return n + m + ((unsigned)&n >> 16 == 0x8001) * 2; }' > main.c
cat > board.ld <<'LD'
MEMORY { FLASH : ORIGIN = 0x80000000, LENGTH = 16K  SRAM : ORIGIN = 0x80010000, LENGTH = 4K }
SECTIONS {
    .text : { *(.text .text.* .rodata .rodata.*) } > FLASH
    .data : { *(.data .data.*) } > SRAM AT > FLASH
    .bss : { *(.bss .bss.*) } > SRAM
    __stack = ORIGIN(SRAM) + LENGTH(SRAM);
}
LD
exits 42 FLASH rv main.c -T board.ld -Wl,--print-memory-usage --run
exits 1 'takes the place of' rv main.c -T board.ld --ram=0x80000000,4k

printf '\t.globl _start\n_start:\tli sp,0x80011000\n\tcall main\n\tli a1,0x100000\n\tslli a0,a0,16\n' > plain.s
printf '\tli a2,0x3333\n\tor a0,a0,a2\n\tsw a0,0(a1)\n' >> plain.s
exits 42 '' rv -nostdlib main.c plain.s -Tdata=0x80010000 --run
exits 0 'nothing copies the data' rv -nostdlib main.c plain.s --rom=0x80000000,4k -o program
cat > own.s <<'S'
	.globl _start, __burg_exit
_start:	la sp,__stack
	call __burg_reset
__burg_exit:
S
tail -n 5 plain.s >> own.s
exits 42 '' rv -nostartfiles main.c own.s --rom=0x80000000,4k --ram=0x80010000,4k --run

# An address holds also for a section whose name a usual pattern would take, and -g adds nothing to an image.
echo '__attribute__((section(".text.fast"))) int fast(void) { return 1; } const char text[] = "text";
      int main(void) { return (unsigned)fast == 0x80020000 && (unsigned)text == 0x80030000 ? 9 : 0; }' > parts.c
exits 9 '' rv parts.c -Wl,--section-start=.text.fast=0x80020000,--section-start=.rodata=0x80030000 --run
cmp <(rv main.c --emit=bin -o -) <(rv -g main.c --emit=bin -o -)

echo 'int absent(void); int unused(void) { return absent(); }' > unused.c
exits 1 'undefined reference' rv main.c unused.c -ffunction-sections -o program
exits 40 '' rv main.c unused.c -ffunction-sections -Wl,--gc-sections --run
