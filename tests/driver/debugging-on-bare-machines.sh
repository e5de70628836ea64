# needs: bare built-in
cp "$here/debugging/steps.c" .
[ $target = riscv32 ] || same "$(cc -S steps.c -o -)" "$(cc -S -g -funwind-tables steps.c -o -)"
exits 1 "'-pg' is not supported" cc -pg -S steps.c
