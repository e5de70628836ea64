# needs: bare built-in
# The C library costs what is used. The first two bounds are those of each machine's usual library:
# avr-libc, cc65 and picolibc, for an empty program and for one with `%d` alone.
case $target in
avr) empty=174 formats=1748 ;;
6502) empty=182 formats=2290 ;;
riscv32) empty=328 formats=1930 ;;
*) empty=400 formats=1200 ;;
esac
# The bytes in the image of a program whose `main` has that body, compiled apart.
size() {
    printf '#include <stdio.h>\n#include <stdlib.h>\nvolatile int n;\nint main(void) { %s; }\n' "$1" > main.c
    cc -Os -w -c main.c "${@:2}" && cc main.o "${@:2}" --emit=bin -o image && wc -c < image
}
at_most() { test "$2" -le "$1" || { echo "$2 bytes, and not $1 at most" >&2; return 1; }; }

echo 'int main(void) { return 0; }' > empty.c
cc -Os empty.c --emit=bin -o image
at_most $empty "$(wc -c < image)"
if [ "$target" = avr ]; then
    cc -Os -mmcu=atmega328p empty.c --emit=bin -o image
    at_most 138 "$(wc -c < image)"
fi
at_most $formats "$(size 'printf("%s=%d %04x\n", "n", n, n)')"

# Each of these needs all that the one before it does, and more.
last=0
for body in 'printf("n")' 'printf("%u", n)' 'printf("%5u", n)' 'printf("%5.2u", n)' 'printf("%5.2llu", n + 0ull)' \
    'printf("%5.2llu%f", n + 0ull, 1.0)' 'printf((char *)&n)'; do
    bytes=$(size "$body")
    at_most $((bytes - 20)) $last
    last=$bytes
done
