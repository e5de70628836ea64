# needs: linux profiling pic
cat > calls.c <<'C'
#define KEEP __attribute__((noinline))
volatile double total;
KEEP void inner(int a, double b) { total += a * b; }
KEEP void outer(int times) { while (times--) inner(2, 0.5); }
int main(void) {
    for (int i = 0; i < 7; i++) outer(11);
    return total != 77;
}
C
gprof=$(cc -dumpmachine)-gprof
for flags in '-O0 -static' '-O2 -static -fPIC'; do
    cc -pg $flags calls.c -o calls
    rm -f gmon.out
    cc -pg $flags --run calls.c
    graph=$($gprof -b -q calls gmon.out | tr -s ' ')
    has ' 7/7 main' "$graph"
    has ' 77/77 outer' "$graph"
done

quiet='__attribute__((no_instrument_function)) int f(void);'
has mcount "$(cc -pg -S -o - - <<< 'int f(void) { return 1; }')"
same 0 "$(cc -pg -S -o - - <<< "$quiet int f(void) { return 1; }" | grep -c mcount)"
cc --emit=ir -o quiet.bir - <<< "$quiet int f(void) { return 1; }"
same 0 "$(cc -pg -S -o - quiet.bir | grep -c mcount)"
