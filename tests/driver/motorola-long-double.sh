# The 68881's long double has padding after its exponent, and one more binade than the x87's.
cat > bytes.c <<'END'
#include <float.h>
#include <stdio.h>
static void show(long double x)
{
    union { long double value; unsigned words[3]; } parts = { x };
    printf("%08x %08x %08x,", parts.words[0], parts.words[1], parts.words[2]);
}
long double table[] = { -1.5L, LDBL_MIN, LDBL_TRUE_MIN };
int main(void)
{
    volatile unsigned long long ones = -1;
    for (int i = 0; i < 3; i++)
        show(table[i]);
    show(ones);
    printf("%d %d %d", (int)sizeof table, LDBL_MIN_EXP, (unsigned long long)(long double)ones == ones);
}
END
words='bfff0000 c0000000 00000000,00000000 80000000 00000000,00000000 00000000 00000001,403e0000 ffffffff ffffffff,36 -16382 1'
for route in '-O0 --run' '-O2 --run' --interpret; do
    same "$words" "$(cc --target=m68k $route bytes.c)"
done
