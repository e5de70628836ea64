# needs: bare
# Every format holds the same image, as objcopy and Icarus Verilog read it.
source "$here/firmware/boards.sh"
command -v iverilog > /dev/null || { echo 'cannot find iverilog; to get it: tests/setup' >&2; exit 1; }
cat > image.c <<'C'
__attribute__((section(".mark"))) const char mark[] = { 0x5a, 1, 2, 0x7f };
volatile long data = 0x11223344;
int main(void) { return data != 0x11223344; }
C
image() { cc -Os image.c "${split[@]}" -Wl,--section-start=.mark=$(hex rom+0x1003) "$@"; }
image --emit=bin --run
same $(((0x1003 + 4) * octets)) $(wc -c < a.bin)
same ' 5a 01 02 7f' "$(tail -c $((4 * octets)) a.bin | od -An -tx1 | sed 's/ 00//g')"
for format in ihex srec; do
    image --emit=$format -o image.$format
    objcopy -I $format -O binary image.$format $format.bin
    cmp a.bin $format.bin
    # The sections that objdump makes of the records start at the ROM.
    has "$(printf ' %08x  ' $((rom * octets)))" "$(objdump -b $format -h image.$format)"
done

# Reads words of $1 bits, and prints their octets in the order of the image.
read_back() {
    image --emit=memh "${@:2}" -o image.memh
    cat > rom.v <<V
module rom;
    reg [$1-1:0] words [0:$(wc -l < image.memh)-1];
    integer n, k;
    initial begin
        \$readmemh("image.memh", words);
        for (n = 0; n < $(wc -l < image.memh); n = n + 1)
            for (k = 0; k < $1; k = k + $((8 * octets)))
                \$write("%h", words[n][k +: $((8 * octets))]);
    end
endmodule
V
    iverilog -o rom rom.v
    vvp -n rom
}
expected=$(od -An -v -tx1 a.bin | tr -d ' \n')
same $expected $(read_back $((8 * octets)))
words=$(read_back 32 --memh-width=32)
same $expected ${words:0:${#expected}}

if [ $target = riscv32 ]; then
    image -o image.elf
    riscv64-unknown-elf-objcopy -O binary image.elf elf.bin
    cmp a.bin elf.bin
    exits 1 'would have a gap' cc image.c -Wl,--section-start=.mark=0x1000 --emit=bin
fi
