echo 'int f(int *p, long i, int d) { return p[i] + d * 100; }' > a.c
cc --target=x86_64 -O2 -S --explain a.c
covers=$(sed -n 's/^\t# //p' a.s | sed -E 's/ +/ /g; s/machine.rs:[0-9]+/LINE/g')
has 'Add.i32 reg (cost 3, LINE)' "$covers"
has 'Load.i32 rmi = mem (cost 0, LINE)' "$covers"
has 'Mul.i32 reg (cost 2, LINE)' "$covers"
# Comments are all that it adds.
same "$(cc --target=x86_64 -O2 -S a.c -o -)" "$(grep -v '^	#' a.s)"
