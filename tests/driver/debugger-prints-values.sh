# needs: gdb tls
source "$here/debugging/gdb.sh"
cp "$here/debugging/values.c" 'a "b".c'
inlined=$(grep -n 'inlined \*/' 'a "b".c' | cut -d: -f1)

# The description goes through the IR's text, its linker and separate sections.
echo 'typedef float Real; static Real other = 0.25f;' > other.c
cc -g --verify --emit=ir 'a "b".c' -o values.bir
cc -g --verify --whole-program -static -ffunction-sections other.c values.bir -o joined
cc -g -static 'a "b".c' other.c -o separate
same '' "$(readelf --debug-dump separate 2>&1 > /dev/null | grep -v 'unable to apply')"

for program in ./separate ./joined; do
    in_order "$(debug $program 'break stop' "break 'a \"b\".c':$inlined" go up \
        'info args' 'p shadow' 'p i' 'p squares' 'p *table' 'p calls' 'p flag' 'p wide' 'p root' \
        'p aligned' 'p shared' 'p call' 'whatis call' 'ptype call' 'whatis view' 'p *view->next' \
        'p grid' 'p never_named' 'whatis never_named' 'p greeting' 'whatis greeting' 'ptype handle' \
        'p (int)GREEN' 'p other' 'ptype inspect' 'set var flag = 0' 'p flag' \
        continue up 'p shadow' continue 'info locals' bt finish)" \
        'rows = 3' 'pair = {x = 0.5, y = -1099511627776, name = "pair"' 'scale = 1.5' \
        'view = <first>' "= 120 'x'" 'No symbol "i"' '= {0, 1, 4}' '= {1, 2, 3}' '= 41' '= true' \
        '= 2.5' '= 1 + -2i' '= 128' '= 9' '(Handler) <handler>' 'type = Handler' \
        'type = int (*)(struct node *, ...)' 'type = View' \
        '= {key = 2, next = , low = 5, high = 1000, sign = -3, {half = 16705, bytes = "AA"}, colour = BLUE}' \
        '= {{1, 2, 3}, {4, 5, 6}}' '= 65535' 'type = volatile uint16_t' '= "hello"' \
        'type = const char * const' '<incomplete type>' '= 5' '= 0.25' \
        'type = double (int, struct pair, float, View, int (*)[' '= false' \
        $'= 1\n' 'whole = 16' '#0  twice (half=8)' '#1  inspect (rows=3' '#2  main ()'
done

# gdb finds thread-local objects with the help of the host's C library.
if [ "${gcc[*]}" = gcc ]; then
    cc -g -fPIE -pie 'a "b".c' -o dynamic
    in_order "$(debug ./dynamic 'break stop' go 'p per_thread' 'p inspect::calls')" '= 77' '= 41'
fi

cc -g -c -fdebug-prefix-map="$PWD"=/elsewhere other.c
has ': /elsewhere' "$(readelf --debug-dump=info other.o)"
