# The linker's command is longer than any that Linux can start.
odd=$'a "b" \'c\'\\d\n\351'$(printf '%0200d' 0)
deep=$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd/$odd
mkdir -p "$deep"
echo 'extern int count; __attribute__((constructor)) static void add(void) { count++; }' > add.c
cc -c add.c -o "$deep/add.o"
quoted=${deep//\\/\\\\}; quoted=${quoted//\"/\\\"}
for _ in {1..2200}; do printf '"%s/add.o"\n' "$quoted"; done > objects
test "$(wc -c < objects)" -gt $((6 << 20))
echo 'int count; volatile __int128 all = 2200; int main(void) { return all / count != 1 || all % count; }' > main.c
cc --run main.c @objects

seq -f '-Ifolder%g' 5000 > folders
cc @folders -c add.c

long=$(printf '%0253d' 0).c
echo 'int main(void) { return 0; }' > $long
cc --run $long
