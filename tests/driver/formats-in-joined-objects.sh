# needs: bare objects
# What one object says of its formats does not speak for the code that `ld -r` joins to it.
echo 'int printf(const char *, ...), other(void); int main(void) { printf("%d", 1); other(); }' > main.c
echo 'int printf(const char *, ...); int other(void) { return printf("%5x", 255); }' > other.c
cc -Os -c main.c
[[ $(head -c4 main.o) == *ELF ]] || exit 0
cc -Os -S other.c -o - | grep -v '__burg_needs\|__burg_alone' > foreign.s
cc -c foreign.s
# The linker's own command, without the flags by which the compiler marks what it joins.
link=$(cc -v -r main.o foreign.o -o marked.o 2>&1 | grep -e --undefined= | sed -E "s/ '?--undefined=[^ ]*//g")
eval "$link -o both.o"
same '1   ff' "$(cc --run both.o)"
ar rcs libboth.a both.o
same '1   ff' "$(cc --run libboth.a -Wl,-u,main)"
