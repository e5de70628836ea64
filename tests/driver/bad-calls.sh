echo 'int main(void) { return 0; }' > a.c
exits 1 'no input files' cc
exits 1 "unrecognized command-line option '-fnonsense'" cc -fnonsense a.c
exits 1 "unrecognized command-line option '-fsanitize=address'" cc -fsanitize=address a.c
exits 1 "'-mnonsense'" cc -mnonsense a.c
exits 1 "'-o' needs a value" cc a.c -o
exits 1 'the targets are' cc --target=nonsense a.c
exits 1 "'-std=c++17'" cc -std=c++17 a.c
exits 1 "cannot read 'absent.c'" cc absent.c
exits 1 'several sources' cc -c a.c a.c -o a.o
exits 1 'both an input and the output' cc a.c -o ./a.c
exits 1 "cannot write 'absent/a.o'" cc -c a.c -o absent/a.o
exits 1 'no pass `nonsense`' cc --dump-after=nonsense a.c
echo @loop > loop
exits 1 'includes itself' cc @loop
exits 1 'apt install binutils-mips-linux-gnu' env PATH=/absent "$compiler" --target=mips -c a.c
exits 0 'has no effect' cc -fsyntax-only -fstack-protector-strong a.c
same '' "$(cc -fsyntax-only -pipe -Wshadow -funroll-loops -fno-stack-protector -mtune=native a.c 2>&1)"
same '' "$(cc -fsyntax-only --target=x86_64 -march=x86-64 -O7 -fno-ivopts -gz=zlib --include=stddef.h a.c 2>&1)"
same 'a.c loop tmp' "$(echo *)"
exits 1 "'-fno-signed-bitfields'" cc -fno-signed-bitfields a.c
exits 1 "'--check-target=mips'" cc --check-target=mips
exits 1 "'-MG' needs" cc -MD -MG -c a.c
exits 1 "'-I-' is not supported" cc -I- a.c
exits 1 'not supported on vax' cc --target=vax -shared a.c
exits 0 'has no effect' cc -fsyntax-only -fno-toplevel-reorder a.c
exits 1 trapv cc -fsyntax-only - <<< '#pragma GCC optimize("O2", "trapv")'
printf 'bir 1\nlayout ip16 big\n' > other.bir
exits 1 "which is 'layout lp64 little" cc --target=x86_64 -S other.bir
touch util.h
exits 1 'not precompiled' cc -c util.h -o util.h.gch
exits 1 "'--from' needs '--new-target'" cc --from=linux a.c
exits 1 'the ports are tutorial, linux, binutils' cc --new-target port --from=nonsense
test ! -e port
