# A structure among the parameters does not make an early exit pay for the frame.
cat > f.c <<'END'
struct big { long words[6]; };
long use(void *);
long f(int wanted, struct big copy) { if (!wanted) return 0; return use(&copy); }
END
cc --target=x86_64 -O2 -S f.c -o f.s
[ "$(grep -m1 -oE 'test|cmp|push|sub' f.s)" = test ]
