repeat() { printf "%$1s" | sed "s/ /$2/g"; }
echo "int x = $(repeat 200000 '(')1$(repeat 200000 ')');" > parentheses.c
echo "void f(void) $(repeat 200000 '{')$(repeat 200000 '}')" > blocks.c
echo "int $(repeat 200000 '*')p;" > pointers.c
exits 1 'derived more than' cc -c pointers.c
for file in parentheses.c blocks.c; do
    exits 1 'nested' cc -c $file
done
printf '#define D(x) x x\n%s 1 %s\n' "$(repeat 40 'D(')" "$(repeat 40 ')')" > growth.c
exits 1 'macro expansion is too large' cc -c growth.c

echo 'char sparse[1 << 30] = {[5] = 1, [1 << 29] = 2}; int f(int i) { return sparse[i]; }' > sparse.c
cc -O2 -g -S sparse.c
test "$(wc -c < sparse.s)" -lt 20000

# The sizes add up to a multiple of the address space.
echo 'void g(); void f(void) { typedef char big[__PTRDIFF_MAX__ / 2 + 1]; big a, b, c, d; g(a, b, c, d); }' > frame.c
exits 1 'stack frame is too large' cc -S frame.c
