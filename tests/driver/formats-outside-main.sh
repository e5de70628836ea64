# needs: bare
# printf has the parts for each function that can run, although `main` does not call it.
cat > hooks.c <<'C'
#include <stdio.h>
#include <stdlib.h>
static void last(void) { printf(" %o", 8); }
__attribute__((constructor)) static void before(void) { printf("%s %x", "up", 255); atexit(last); }
__attribute__((destructor)) static void after(void) { printf(" %lu", 70000ul); }
int main(void) { printf(" %d", 1); }
C
same 'up ff 1 10 70000' "$(cc -Os --whole-program --run hooks.c)"

# What only the hardware or assembly can call makes the library grow as well.
size() { echo "int printf(const char *, ...); $1 int main(void) { printf(\"%d\", 1); }" > main.c; cc -Os --whole-program -S main.c -o - | wc -l; }
test "$(size '__attribute__((used)) static void f(void) { printf("%f", 1.0); }')" -gt $(($(size '') * 3 / 2))
