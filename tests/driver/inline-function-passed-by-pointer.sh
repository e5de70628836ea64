# An always_inline function with no external definition is inlined once a call of it becomes direct.
cat > apply.c <<'END'
#define ALWAYS inline __attribute__((always_inline))
ALWAYS int twice(int x) { return 2 * x; }
static ALWAYS int apply(int (*f)(int), int x) { return f(x); }
int main(void) { return apply(twice, 4) + twice(1) != 10; }
END
cc -O2 --verify --run apply.c
