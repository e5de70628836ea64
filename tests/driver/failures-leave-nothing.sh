echo 'int main(void) { return 0 }' > bad.c
echo 'int absent(void); int main(void) { return absent(); }' > unlinkable.c
echo 'int main(void) { return 0; }' > good.c
touch bad.o
exits 1 'bad.c:1:' cc -c bad.c good.c
test ! -e bad.o; test -s good.o
exits 1 'absent' cc unlinkable.c
test ! -e a.out

for goal in -E -S --emit=ir -c -O0; do
    exits 1 'No space left' cc $goal good.c -o /dev/full
done
test -c /dev/full
cc -c good.c -o - | cmp - good.o

# A limit on the size of files acts as a disk that fills up.
seq -f 'int variable%g = 1;' 20000 > big.c
small_disk() (ulimit -f 8; cc "$@")
exits 1 "cannot write 'big.s'" small_disk -S big.c
exits 1 'assembler' small_disk -c big.c
test ! -e big.s; test ! -e big.o

for goal in -E -S; do
    { cc $goal big.c -o - 2> messages || echo $? > status; } | head -c1 > /dev/null
    same 1 "$(cat messages status)"
done

# The compiler waits on the pipe with its output and its assembler already started.
mkfifo stalled.c
"$compiler" stalled.c -o stalled &
exec 3> stalled.c
has .burgcc- "$(ls -A . tmp)"
kill -TERM $!
wait $! || same 143 $?
test ! -e stalled
