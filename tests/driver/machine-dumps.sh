# needs: linux built-in
cat > a.c <<'END'
int printf(const char *, ...);
static double scale = 1.5;
__attribute__((noinline)) int pick(int n, int a, int b, int c, int d, int e, int f, int g) {
    switch (n) { case 0: return a; case 1: return b * c; case 2: return d; case 3: return e / f; case 4: return g; }
    return 12345;
}
int main(void) {
    volatile int n = 3;
    printf("%d %g\n", pick(n, 1, 2, 3, 4, 50, 5, 7), scale * pick(n + 9, 0, 0, 0, 0, 0, 1, 0));
}
END
for level in -O0 -O2; do
    for stage in select allocate; do
        cc $level --dump-after=$stage a.c > a.mir
        has ' = Mul.i32(' "$(cat a.mir)"
        same '10 18517.5' "$(cc --verify --run a.mir)"
    done
done

# A dump keeps the flags that shape the rest of the work.
cc -O2 -pg -funwind-tables --dump-after=select a.c > a.mir
same "$(cc -O2 -pg -funwind-tables -S -o - a.c | grep -c 'mcount\|cfi')" "$(cc -S -o - a.mir | grep -c 'mcount\|cfi')"

# It is the dump's instructions that count, not the IR before them.
echo 'int main(void) { return 41; }' > b.c
cc -O2 --dump-after=select b.c | sed 's/number(41)/number(42)/' > b.mir
exits 42 '' cc --run b.mir
sed -i 's/number(42)/nonsense(42)/' b.mir
exits 1 'error: `nonsense` with 1 arguments is no operand' cc -S b.mir
