# needs: linux built-in
cat > switch.c <<'C'
#define TEN(CASE) CASE(0, 7) CASE(1, 3) CASE(2, 91) CASE(3, 14) CASE(4, 52) \
    CASE(5, 6) CASE(6, 75) CASE(7, 28) CASE(8, 39) CASE(9, 60)
#define VALUE(n, value) case n: return value;
#define CALL(n, value) case n: return f##n();
#define DECLARE(n, value) int f##n(void);
#define DEFINE(n, value) int f##n(void) { return value; }
#ifdef MAIN
TEN(DEFINE)
int value(int), call(int);
int main(void) { return value(2) != 91 || value(10) != 0 || call(9) != 60 || call(-1) != 0; }
#else
TEN(DECLARE)
int value(int n) { switch (n) { TEN(VALUE) } return 0; }
int call(int n) { switch (n) { TEN(CALL) } return 0; }
#endif
C
tables() { cc -O2 -fno-asynchronous-unwind-tables -S -o - "$@" switch.c | grep -cE '\.(rodata|long|quad|[248]byte|gpword|word)' || :; }
test "$(tables)" -gt 0
same 0 "$(tables -fno-jump-tables)"
cc -O2 -fno-jump-tables -c switch.c
cc --run -DMAIN switch.c switch.o
