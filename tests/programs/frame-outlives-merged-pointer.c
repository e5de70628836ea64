// needs: signals machine
/* A function keeps its frame while a pointer may still lead there, although the code that follows
   names no local and makes no call. A fault stands in for a signal that comes at the worst time. */
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include "check.h"

enum { N = 256, PAGE = 1 << 16 };
static volatile int *tripwire;
static int *volatile kept, *volatile none;
static sigjmp_buf back;
static int jumps;

static void scribble(int signal)
{
    volatile char room[4096];

    for (int i = 0; i < 4096; i++)
        room[i] = 0x5a;
    mprotect((void *)tripwire, PAGE, PROT_READ);
    if (jumps)
        siglongjmp(back, 1);
}

static void set_trap(void) { mprotect((void *)tripwire, PAGE, PROT_NONE); }

APART void fill(int *table)
{
    for (int i = 0; i < N; i++)
        table[i] = 1;
}

#define SUM(table) ({ int sum = *wire; for (int i = 0; i < N; i++) sum += (table)[i]; sum; })

APART int merged(const int *table, volatile int *wire)
{
    int own[N];

    if (!table) {
        fill(own);
        table = own;
    }
    return SUM(table);
}

APART void keep(int *table) { fill(table), kept = table; }

APART int through_memory(int wanted, volatile int *wire)
{
    int own[N];

    if (wanted)
        keep(own);
    return SUM(kept);
}

struct table { int values[N]; };

APART int by_value(struct table own, const int *table, volatile int *wire)
{
    if (!table) {
        fill(own.values);
        table = own.values;
    }
    return SUM(table);
}

APART int reentered(int wanted, volatile int *wire)
{
    if (wanted) {
        volatile int mark = 77;

        if (sigsetjmp(back, 1))
            return mark;
    }
    return *wire;
}

APART int total(const int *table, volatile int *wire) { return SUM(table); }

APART int no_sibling(const int *table, volatile int *wire)
{
    {
        int own[N];

        if (!table)
            keep(own), table = kept;
        return total(table, wire);
    }
}

int main(void)
{
    static struct table zeros;

    tripwire = mmap(0, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    signal(SIGSEGV, scribble);
    CHECK((set_trap(), merged(none, tripwire)) == N);
    CHECK((set_trap(), through_memory(OPAQUE(int, 1), tripwire)) == N);
    CHECK((set_trap(), by_value(zeros, none, tripwire)) == N);
    CHECK((set_trap(), no_sibling(none, tripwire)) == N);
    jumps = 1;
    CHECK((set_trap(), reentered(OPAQUE(int, 1), tripwire)) == 77);
    return 0;
}
