# needs: linux dwarf
cp "$here/debugging/frames.c" .

# The C library's unwinder sees at least the six frames from dynamic() to its own start.
for flag in -g -funwind-tables -fasynchronous-unwind-tables -fexceptions; do
    test "$(cc --run -static -O2 -DCOUNT $flag frames.c)" -ge 6
done
same '' "$(cc -S -O2 -fno-asynchronous-unwind-tables frames.c -o - | grep cfi)"

# Without a flag they are written where GCC writes them.
case $target in
x86_64 | i386) test "$(cc --run -O2 -DCOUNT frames.c)" -ge 6 ;;
mips* | sparc | riscv64) same '' "$(cc -S -O2 frames.c -o - | grep cfi)" ;;
esac
