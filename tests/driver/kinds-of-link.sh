# needs: linux pic tls
cat > library.c <<'C'
#include <stdio.h>
#include <stdlib.h>
int counter = 5;
_Thread_local int local = 30;
static void farewell(void) { puts("bye"); }
int hook(void) { return 0; }
int next(void) { atexit(farewell); return ++counter + local + hook(); }
C
cat > main.c <<'C'
#include <stdio.h>
extern int counter;
extern _Thread_local int local;
int next(void);
#ifdef INTERPOSE
int hook(void) { return 100; }
#endif
int main(int count, char **words) {
    counter++, local++;
    printf("%d %s\n", next(), words[count - 1]);
}
C
for flags in -no-pie '-fPIE -pie' -static -pthread; do
    same $'38 @word\nbye' "$(cc --run $flags main.c library.c -- @word)"
done
cc -O2 -shared -fPIC library.c -o libnext.so
for flags in -no-pie '-fPIE -pie'; do
    same $'138 x\nbye' "$(cc --run $flags -DINTERPOSE main.c -L. -lnext -Wl,-rpath,"$PWD" -- x)"
done
cc -c library.c -o /dev/null
cc -r main.c library.c -o both.o
same $'38 x\nbye' "$(cc --run both.o -- x)"
