# needs:
# Globals with the names of registers, operators and directives, in a folder with an odd name.
names='rax eax al rip st r0 r1 r15 sp pc ap fp ac0 g0 o7 a0 t0 x1 zero ra f0 at hi lo mod shl offset
    byte word ptr text end L1 größe a$b'
{
    for name in $names; do echo "int $name = 1;"; done
    echo 'static int r2(void) { return 1; } int (*volatile ecx)(void) = r2;'
    echo 'int s0(void) { return 1; } static volatile char r3[2];'
    echo 'const char *volatile quoted = "\"; .error \\\n#!/*";'
    echo 'int main(void) { int sum = ecx() + s0() + r3[1];'
    for name in $names; do echo "sum += $name++ + *(volatile int *)&$name - 3;"; done
    echo "return sum != 2 || quoted[0] != '\"' || quoted[10] != '\\\\' || quoted[15] != '*'; }"
} > names.c
odd=$'it\'s a "b";$(c)\\ %d#é'
mkdir "$odd"; mv names.c "$odd/$odd.c"
for flags in '-O0 -g' '-O2 -ffunction-sections -fdata-sections'; do
    TMPDIR=$PWD/$odd cc $flags --run "$odd/$odd.c"
done
same 1 "$(ls -A "$odd" | wc -l)"
