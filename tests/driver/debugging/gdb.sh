# debug PROGRAM COMMAND...: what gdb prints for the commands, of which `go` starts the program.
# A program for another machine runs under QEMU, and is best linked with -static.
debug() {
    local program=$1 go=run gdb=gdb command commands=()
    if [ -n "$emulator" ]; then
        gdb=gdb-multiarch go=continue commands=(-ex 'target remote stub')
        rm -f stub
        timeout 60 "$emulator" -g stub "$program" > /dev/null 2>&1 &
        until [ -S stub ]; do kill -0 $!; sleep 0.05; done
    fi
    command -v $gdb > /dev/null || { echo "$gdb is missing: apt install $gdb" >&2; return 1; }
    for command in "${@:2}"; do
        [ "$command" = go ] && command=$go
        commands+=(-ex "$command")
    done
    timeout 60 $gdb -q -nx -batch -iex 'set debuginfod enabled off' -iex 'set print address off' \
        "${commands[@]}" -ex kill "$program" 2>&1 < /dev/null
}

# in_order TEXT PART...: the parts stand in the text, one after another.
in_order() {
    local rest=$1 part
    for part in "${@:2}"; do
        [[ $rest == *"$part"* ]] || { echo "expected '$part' later in: $1" >&2; return 1; }
        rest=${rest#*"$part"}
    done
}
