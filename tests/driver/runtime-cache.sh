export XDG_CACHE_HOME=$PWD/cache
echo 'int main(void) { return 0; }' > plain.c
cc plain.c
test ! -e cache

cat > exit.c <<'C'
#include <stdio.h>
#include <stdlib.h>
static void farewell(void) { puts("bye"); }
int main(void) { return atexit(farewell); }
C
cc exit.c -o first & cc exit.c -o second
wait $!
same 'bye bye' "$(./first) $(./second)"
same 1 "$(find cache -name '*.a' | wc -l)"
same bye "$(XDG_CACHE_HOME=/dev/null/unusable cc --run exit.c)"
