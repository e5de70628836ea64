# needs: linux
# GCC's code finds a pointer where it looks for one, even after a tail call of a function that
# returns an integer, and the float registers that we save keep all their bits.
cat > ours.c <<'END'
long word(void);
void other(void);
double third(double);
char *pointer(void) { return (char *)word(); }
double keep(double x) { double y = x * 3; other(); return y + 1; }
int is_rounded(void) { return third(1) == 1.0 / 3; }
END
cat > theirs.c <<'END'
char *pointer(void);
double keep(double);
int is_rounded(void);
long word(void) { return 42; }
void other(void) {}
double third(double x) { return x / 3; }
volatile long double fraction = 1.0L / 3;
int main(void)
{
    long double kept = fraction * 2;
    return keep(1) != 4 || kept != fraction * 2 || pointer() != (char *)42 || !is_rounded();
}
END
cc -O2 -c ours.c
"${gcc[@]}" -O2 -static theirs.c ours.o -o mixed
$emulator ./mixed
