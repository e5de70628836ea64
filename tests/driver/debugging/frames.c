/* A chain of calls through frames of every shape. */
#include <execinfo.h>
#include <stdio.h>
#define KEEP __attribute__((noinline))

volatile int sink = 1;

KEEP int leaf(void) { return sink; }

#ifdef COUNT
#define leaf() (printf("%d\n", backtrace((void *[20]){0}, 20)) > 0)
#endif

static inline int inlined(int n) {
    int result = leaf();
    return result + n * sink;
}

KEEP int dynamic(int n) {
    volatile char buffer[n + 10];
    buffer[n] = 1;
    return inlined(n) + buffer[n];
}

KEEP int large(int n) {
    volatile char buffer[70000];
    buffer[n] = 1;
    return dynamic(n) + buffer[n];
}

KEEP int saving(int n) {
    if (sink == 99)
        return 0;
    int a = sink, b = sink, c = sink;
    double d = sink;
    if (sink == 98)
        return leaf() + a;
    return large(n) * a + b * c + d;
}

int main(void) { return saving(sink) == 0; }
