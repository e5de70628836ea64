# needs: gdb pic
source "$here/debugging/gdb.sh"
cp "$here/debugging/frames.c" .

# Stops at every instruction below main, and says whether the stack led back to it.
cat > walk.gdb <<'GDB'
set $steps = 0
while !$_caller_is("main", 0) && $steps < 2000
    if !$_any_caller_is("main", 9)
        echo lost at\040
        x/i $pc
    end
    stepi
    set $steps++
end
printf "back after %d steps\n", $steps < 2000 && $steps > 30
GDB

for flags in -O0 -O2 '-Os -fPIC -fno-semantic-interposition'; do
    cc -g -static $flags frames.c -o frames
    in_order "$(debug ./frames 'break leaf' 'break frames.c:16' go bt continue)" \
        '#0  leaf () at frames.c:8' '#1  inlined (n=' 'frames.c:15' '#2  dynamic (n=' 'frames.c:22' \
        '#3  large (n=' 'frames.c:28' '#4  saving (n=' 'frames.c:38' '#5  main () at frames.c:41' \
        'Breakpoint 2' 'inlined (n='
    session=$(debug ./frames 'break *saving' go 'source walk.gdb')
    has 'back after 1 steps' "$session"
    same '' "$(grep 'lost at' <<< "$session")"
done
