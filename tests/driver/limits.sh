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
# A file that is too large is refused unread, and a stream when it passes the limit.
truncate -s 100G huge.c
exits 1 'over the limit of 128 MiB' cc -E huge.c
exits 1 'over the limit of 128 MiB' cc -S -x ir huge.c
exits 1 'over the limit of 128 MiB' cc -E - <<< '#include "huge.c"'
exits 1 'over the limit of 128 MiB' cc -E - <<< '#embed "huge.c"'
exits 1 'over the limit of 128 MiB' cc -E - < /dev/zero
exits 1 'over the limit of 128 MiB' cc @huge.c

# Small inputs that multiply.
doubled() { printf '#define D(x) x x\n%s %s %s\n' "$(repeat $1 'D(')" "$2" "$(repeat $1 ')')"; }
doubled 20 "\"$(repeat 10000 a)\"" > text.c
exits 1 'macro expansion is too large' cc -E text.c
printf '#define A "%s"\n%s\n' "$(repeat 100000 a)" "$(repeat 3000 'A ')" > output.c
exits 1 'preprocessed text is over the limit' cc -E output.c
echo "#line 1 \"$(repeat 5000 a)\"" > name.c
exits 1 'longer than 4096' cc -E name.c
echo "#if $(repeat 1100 '__has_embed("a" limit(')1$(repeat 1100 '))')" > probes.c
exits 1 'nested more than 1024 deep' cc -E probes.c
echo "char a[1 << 20][10001] = { [0 ... (1 << 20) - 1] = \"$(repeat 10000 a)\" };" > strings.c
exits 1 'too large' cc -S strings.c

# A table costs its bytes. As tokens or nodes, each of these would pass a limit.
truncate -s 100M zeros
printf 'const char b[] = {\n#embed "zeros"\n};\n_Static_assert(sizeof b == 100 << 20, "");\n' > embedded.c
echo 'char filled[5000000] = { [0 ... 4999999] = -1 };' > range.c
{ echo 'signed char casts[] = {'; repeat 130000 "$(repeat 32 '+-')1,"; echo '};'; } > casts.c
(ulimit -v 2000000; cc -fsyntax-only embedded.c range.c casts.c)
