# needs: flash objects
echo 'const __flash char big[3000] = { 1, [2999] = 42 }; volatile int last = 2999;
    const char marked[] __attribute__((progmem)) = "abc";
    int main(void) { return big[last] + ((const __flash char *)marked)[last - 2998] - 98; }' > table.c
exits 42 '' cc -O2 --run table.c
same 2 "$(cc -S -o - table.c | grep -c '\.section \.progmem')"
echo 'static const __flash int table[] = { 4, 5 }; int f(void) { return table[1]; }' > fold.c
same 0 "$(cc -O2 --emit=ir fold.c | grep -c 'LoadCode\|table')"

refuses() { echo "$2" > bad.c; exits 1 "$1" cc -S bad.c; }
refuses "must be 'const'" '__flash int x = 1;'
refuses "must be 'const'" 'int x __attribute__((progmem)) = 1;'
refuses 'automatic object' 'int f(void) { const __flash int x = 1; return x; }'
refuses 'automatic variable' 'int f(void) { const int x __attribute__((progmem)) = 1; return x; }'
refuses 'a parameter' 'int f(const __flash int x);'
refuses 'a member' 'struct s { const __flash int x; };'
refuses 'compound literal' 'int f(void) { return (const __flash int){ 1 }; }'
refuses 'read-only' 'void f(__flash int *p) { *p = 1; }'
refuses 'atomic' 'int f(const __flash int *p) { return __atomic_load_n(p, 0); }'
for mix in 'p = q' 'q = p' 'v = p' 'p == q' 'p - q' '*q ? p : q' 'p = "text"'; do
    refuses 'different memories' "void f(const __flash char *p, const char *q, const void *v) { $mix; }"
done
