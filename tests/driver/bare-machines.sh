# needs: bare byte8
# A simulator adds nothing to a program's output, loses nothing of it, and never hides a fault.
cat > bytes.c <<'C'
#include <stdio.h>
int main(void)
{
    for (int byte = 0; byte < 256; byte++)
        putchar(byte);
    fputs("\nHALT instruction, PC: 0\nGoodbye\n", stdout);
    return 201;
}
C
status=0
cc --run bytes.c > printed || status=$?
same 201 $status
{ printf "$(printf '\\%03o' {0..255})"; printf '\nHALT instruction, PC: 0\nGoodbye\n'; } | cmp - printed

ulimit -c 0
echo 'int main(void) { __builtin_trap(); }' > trap.c
exits 134 'the program was stopped' cc --run trap.c
echo 'void (*volatile null)(void); int main(void) { null(); }' > null.c
exits 134 'the program was stopped' cc --run null.c
