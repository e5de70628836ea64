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
grep -Eq '^program: [0-9]+ bytes, [345] calls deep: ' report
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

# A large argument is counted, and so is all that runs before main.
cat > large.c <<'C'
#include <stdint.h>
struct large { char bytes[150]; } large;
volatile uintptr_t lowest;
extern char __stack[];
__attribute__((noinline)) void take(struct large copy)
{
    volatile char room[2];
    room[0] = ((volatile char *)copy.bytes)[lowest];
    lowest = (uintptr_t)room;
}
int main(void) { large.bytes[lowest] = 1; take(large); return ((uintptr_t)__stack - lowest) / 2; }
C
taken=0
cc -Os --print-stack-usage --run large.c > report || taken=$?
if [ $target = 6502 ]; then
    grep -Eq "they take [1-9][0-9]* bytes of the processor's own stack" report
else
    [ $taken -ge 75 ]
    [ $(sed -n 's/^stack: at most \([0-9]*\) bytes$/\1/p' report) -ge $((2 * taken)) ]
fi

if [ $target = riscv32 ]; then
    cat > named.c <<'C'
__attribute__((used)) void work(void) { volatile char room[500]; room[0] = 0; }
__attribute__((used)) void serve(void) { volatile char room[300]; room[0] = 0; }
__attribute__((naked, used)) void trap(void) { __asm__("call serve; mret"); }
void hidden(void) {}
int main(void) { __asm__ volatile("call work" : : : "ra"); return 0; }
C
    echo 'entry: call hidden' > entry.s
    cc -Os --print-stack-usage named.c entry.s -o named > report
    grep -Eq '^stack: at most 8[0-9][0-9] bytes' report
    has "the inline assembly of 'trap' is not counted" "$(cat report)"
    has "'hidden' is not counted" "$(cat report)"
fi
