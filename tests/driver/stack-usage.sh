# needs: bare built-in
# The stack that is reported covers what a run takes, and what has no bound is said to have none.
cat > deep.c <<'C'
#include <stdint.h>
volatile uintptr_t lowest;
__attribute__((noinline)) void leaf(void) { volatile char room[40]; room[0] = 0; lowest = (uintptr_t)room; }
__attribute__((noinline)) void middle(int n) { volatile char room[60]; room[n] = 0; leaf(); room[1] = 0; }
int main(void) { volatile char top; middle(lowest); return (uintptr_t)&top - lowest; }
C
cc -O2 -fstack-usage -c deep.c
grep -Pq '^deep.c:3:32:leaf\t\d+\tstatic$' deep.su
cc -O2 --print-stack-usage deep.c -o deep > report
grep -Eq '^program: [0-9]+ bytes, [34] calls deep: ' report
bound=$(sed -n 's/^stack: at most \([0-9]*\) bytes$/\1/p' report)
if [ $target != 6502 ]; then # whose frames are static
    taken=0
    cc -O2 --whole-program --run deep.c || taken=$?
    [ $taken -ge 100 ] && [ $bound -ge $taken ] && [ $bound -le $((taken + 100)) ]
    has 'middle (' "$(cat report)"
fi

cat > unbounded.c <<'C'
void (*volatile hook)(void);
volatile int n;
__attribute__((noinline)) int again(int k) { return k ? again(k - 1) ^ again(k - n) : n; }
__attribute__((noinline)) int sized(int k) { volatile char room[k]; return room[0]; }
int main(void) { hook(); return again(n) + sized(n); }
C
cc -O1 -fstack-usage --print-stack-usage unbounded.c -o unbounded > report
for words in 'stack: no bound' "'again' is recursive" 'calls through a pointer' "'sized' uses alloca"; do
    has "$words" "$(cat report)"
done
grep -Pq ':sized\t\d+\tdynamic$' unbounded.su
