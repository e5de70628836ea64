# Functions that are never active together share their static frames; one that recurs has none.
cat > frames.c <<'C'
#define USING(name, work) __attribute__((noinline)) int name(int n) { volatile char own[1000]; own[n] = n; work; return own[n]; }
USING(first, )
USING(second, )
USING(outer, first(n + 1))
USING(again, if (n) again(n - 1))
volatile int one = 1;
int main(void) { return CALLS; }
C
thousands() {
    exits $1 '' cc --target=6502 -Os --run -DCALLS="$3" frames.c -Wl,-Map=map
    size=$(awk '$1 == ".noinit" { print $3 }' map)
    same $2 $((${size:-0} / 1000))
}
thousands 2 1 'first(one) + second(one)'
thousands 2 2 'outer(one) + second(one)'
thousands 3 0 'again(one + 2)'

# What assembly calls, by name or through a pointer, may be active with any function.
cat > outside.c <<'C'
void thunk(void), __burg_put(int);
void inner(void) { volatile char own[4] = { 9, 9, 9, 9 }; }
void (*hook)(void) = inner;
#ifdef NAMED
asm("___burg_put: jmp _inner");
#endif
int main(void) { volatile char own[4] = { 1, 2, 3, 4 }; __burg_put(0); return own[0] + own[3]; }
C
echo '___burg_put: jmp (_hook)' > put.s
exits 5 '' cc --target=6502 -Os --run outside.c put.s
sed -i 's/__burg_put/thunk/g; s/, thunk(int)//; s/thunk(0)/thunk()/; /hook/d' outside.c
exits 5 '' cc --target=6502 -Os --run -DNAMED outside.c
