# needs:
cat > abort.c <<'C'
#include <stdlib.h>
int main(void) { abort(); }
C
ulimit -c 0
exits 134 '' cc --run abort.c
exits 134 'the program was stopped' cc --interpret abort.c
