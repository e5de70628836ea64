# needs: linux
status() { local s=0; cc --run "${@:2}" -xc - <<< "$1" || s=$?; echo $s; }
same 1 "$(status 'int main(void) { return (char)255 > 0; }' -funsigned-char)"
same 0 "$(status 'int main(void) { return (char)255 > 0; }' -fsigned-char)"
same 1 "$(status 'volatile int v = 0x7fffffff; int main(void) { int n = v; return n + 1 < n; }' -O2 -fwrapv)"
punning='__attribute__((noinline)) int f(int *i, float *x) { *i = 1; *x = 0; return *i; }
    void *volatile p; int main(void) { int i; p = &i; return f(p, p); }'
same 0 "$(status "$punning" -O2 -fno-strict-aliasing)"
same 0 "$(cc -E -P -ffreestanding - <<< __STDC_HOSTED__)"

echo 'int shared; int unused(void) { return 1; }' > one.c
echo 'int shared; int main(void) { return shared; }' > two.c
exits 1 'multiple definition' cc one.c two.c
cc -fcommon -ffunction-sections -Wl,--gc-sections one.c two.c -o collected
cc -fcommon -Wl,--gc-sections one.c -xc - -o whole <<< 'int main(void) { return 0; }' -Wl,-u,unused
same 0 "$(readelf -s collected | grep -c ' unused$')"
same 1 "$(readelf -s whole | grep -c ' unused$')"

echo '.data; .globl given; .balign 4; given: .4byte VALUE' > given.s
cc -c -Wa,--defsym,VALUE=9,--noexecstack given.s
ar rc libgiven.a given.o
echo 'extern int given; int main(void) { return given; }' > user.c
exits 9 '' cc --run user.c libgiven.a
exits 9 '' cc --run user.c -L. -lgiven

echo 'int puts(const char *); void begin(void) { CALL; }' > alone.c
cc -nostdlib -static -e begin -DCALL= alone.c -o alone
same 0 "$(readelf -s alone | grep -c libc)"
exits 1 'puts' cc -nostdlib -e begin '-DCALL=puts("")' alone.c

mkdir -p root/usr/include root/usr/lib
echo '#define ROOTED 1' > root/usr/include/stdio.h
same 1 "$(cc --sysroot=root -E -P - <<< $'#include <stdio.h>\nROOTED' | xargs)"
mv libgiven.a root/usr/lib
cc --sysroot=root -nostdlib -e main user.c -lgiven

same 5 "$(status 'int asm = 2, typeof = 3; int main(void) { return asm + typeof; }' -fno-asm)"
same 4 "$(status 'typeof(1) main(void) { return 4; }' -std=c99 -fasm)"

echo 'void clear(char *p, unsigned long n) { while (n--) *p++ = 0; }' > loop.c
echo 'void wipe(char *p, int n) { for (int i = 0; i < n; i++) p[i] = 0; }' >> loop.c
has Fill "$(cc -O2 --emit=ir loop.c)"
same 0 "$(cc -O2 --emit=ir -fno-tree-loop-distribute-patterns loop.c | grep -c Fill)"

cc -nostdlib -static -e begin -Ttext=0x500000 -DCALL= alone.c -o placed
has 0x500000 "$(readelf -h placed)"

# -fno-inline spares what the program demands, which here has no other definition.
cat > demanded.c <<'C'
extern inline __attribute__((always_inline, gnu_inline)) int zero(void) { return 0; }
static int optional(int x) { return x; }
int main(void) { return optional(zero()); }
C
cc -O2 -fno-inline --run demanded.c
cc -O2 -fno-inline --emit=ir demanded.c | grep -q 'Call @optional'
