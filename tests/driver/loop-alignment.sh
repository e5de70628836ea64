cat > nest.c <<'END'
void mix(volatile int *p, int n)
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            p[j] += i;
}
END

# Only the inner loop is aligned, and only in code that is meant to be fast.
aligned() { cc --target=x86_64 -S "$1" nest.c -o - | awk '/p2align/ { n++ } END { print n + 0 }'; }
same 1 "$(aligned -O2)"
same 0 "$(aligned -Os)"
same 0 "$(aligned -O0)"
