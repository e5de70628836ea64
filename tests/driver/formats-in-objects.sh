# needs: bare objects
# Objects state what their formats need. One that states nothing gets the whole of printf.
size() { cc "$@" --emit=bin -o image; wc -c < image; }
cat > main.c <<'C'
#include <stdio.h>
void other(void);
int main(void) { printf("%d ", 1); other(); }
C
cat > other.c <<'C'
#include <stdio.h>
void other(void) { printf("%5.1f", 2.5); }
C
echo 'void other(void) {}' > idle.c
cc -Os -c main.c other.c idle.c
same '1   2.5' "$(cc --run main.o other.o)"
test $(($(size main.o idle.o) * 3 / 2)) -lt "$(size main.o other.o)"

# A member of a library counts only if it is linked.
ar rcs libother.a other.o
test $(($(size main.o idle.o -L. -lother) * 3 / 2)) -lt "$(size main.o other.o)"
same '1   2.5' "$(cc --run main.o -L. -lother)"

# So it is with what happens around main.
cat > hooks.c <<'C'
#include <stdio.h>
#include <stdlib.h>
static void last(void) { putchar('x'); }
__attribute__((constructor)) static void before(void) { putchar('c'); }
__attribute__((destructor)) static void after(void) { putchar('d'); }
void other(void) { atexit(last); }
C
same 'c1 xd' "$(cc --run main.o hooks.c)"

cc -Os -S other.c -o - | grep -v __burg_needs > foreign.s
same '1   2.5' "$(cc --run main.o foreign.s)"

# With a linker, a function may also be reached in ways that no object shows.
[[ $(head -c4 main.o) == *ELF ]] || exit 0
cc -r main.o foreign.s -o both.o
same '1   2.5' "$(cc --run both.o)"
cc -Os -c -Dprintf=print other.c
same '1   2.5' "$(cc --run main.o other.o -Wl,--defsym=print=printf)"
