# The IR grows with the variables plus the exits, and not with their product.
n=400
{
    echo 'int step(int i) { static int calls; return ++calls > 300 ? -1 : i; }'
    echo 'int f(int (*next)(int)) {'
    for i in $(seq $n); do echo "int v$i = 0;"; done
    for i in $(seq $n); do echo "if ((v$i = next($i)) < 0) goto out;"; done
    echo 'out: return 0'
    for i in $(seq $n); do echo "+ v$i"; done
    echo '; } int main(void) { return f(step) != 300 * 301 / 2 - 1; }'
} > a.c
for level in -O0 -O2; do
    cc $level --verify --run a.c
    cc $level --emit=ir a.c -o a.bir
    test "$(wc -w < a.bir)" -lt $((n * n / 2))
done
