# needs: linux pic atomics
# An executable and its shared library agree on how each size of object is made atomic.
cat > shared.h <<'C'
struct wide { long long halves[3]; };
struct all { _Atomic char tiny; _Atomic long long whole; _Atomic struct wide wide; };
static inline void step(struct all *all) {
    all->tiny++;
    all->whole += 0x100000001;
    struct wide old = all->wide, new;
    do new = old, new.halves[2]++; while (!__atomic_compare_exchange(&all->wide, &old, &new, 0, 5, 5));
}
void step_there(struct all *);
C
echo 'void step_there(struct all *all) { step(all); }' > library.c
cat > main.c <<'C'
#include <pthread.h>
/* QEMU is slow to write to a page that holds code, and SPARC's linkage tables lie among the data. */
#ifdef __sparc__
enum { N = 5000 };
#else
enum { N = 100000 };
#endif
static struct all all;
static void *other(void *result) { for (int i = 0; i < N; i++) step_there(&all); return result; }
int main(void) {
    pthread_t thread;
    pthread_create(&thread, 0, other, 0);
    for (int i = 0; i < N; i++) step(&all);
    pthread_join(thread, 0);
    struct wide wide = all.wide;
    return all.tiny != (char)(2 * N) || all.whole != 2 * N * 0x100000001 || wide.halves[2] != 2 * N;
}
C
cc -O2 -fPIC -shared -include shared.h library.c -o libstep.so
cc -O2 --run -include shared.h main.c -L. -lstep -Wl,-rpath,"$PWD"
