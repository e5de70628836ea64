# needs: gdb
source "$here/debugging/gdb.sh"
cp "$here/debugging/steps.c" .
cc -g -static steps.c -o steps
session=$(debug ./steps 'break main' go next next next next next next step finish next next next next)
same '5 6 7 8 6 7 9 2 9 10 11 13 14' "$(grep -oP '^\d+(?=\t)' <<< "$session" | xargs)"
in_order "$session" 'square (n=2) at steps.c:2' 'Value returned is $1 = 4'
in_order "$(debug ./steps 'break square' 'break steps.c:11' go continue 'info locals')" \
    'Breakpoint 1, square (n=2)' 'Breakpoint 2, main () at steps.c:11' 'i = 2' 'total = 4'
