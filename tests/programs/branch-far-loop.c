// needs: memory(400k)
/* Checks forward and backward branches across a loop body too long for short displacements. */
#include <stdint.h>

static volatile uint32_t state;

#define X4(s) s s s s
#define X2048(s) X4(X4(X4(X4(X4(s s)))))

/* A call with many wide constants takes a lot of code for one statement. */
static __attribute__((noinline)) void stir(uint32_t a, uint32_t b, uint32_t c, uint32_t d,
                                           uint32_t e, uint32_t f, uint32_t g, uint32_t h)
{
    state = state * 5 + (a ^ b ^ c ^ d ^ e ^ f ^ g ^ h);
}

static __attribute__((noinline)) int run(int rounds, int skip, long long stop, double bail)
{
    __typeof__(stir) *volatile step = stir;
    int i;

    for (i = 0; i < rounds; i++) {
        if (i == skip)
            continue;
        if (i >= stop)
            break;
        if (i > bail)
            goto out;
        X2048(step(0x10001, 0x20002, 0x40004, 0x80008, 0x100010, 0x200020, 0x400040, 0x800080);)
    }
    return i;
out:
    return -i;
}

static int passes(int n)
{
    uint32_t want = 0, got = state;

    for (int i = 0; i < n * 2048; i++)
        want = want * 5 + 0xff00ff;
    state = 0;
    return got == want;
}

int main(void)
{
    volatile int opaque = 0;
    int z = opaque;

    if (run(z, z - 1, z + 99, z + 99) != 0 || !passes(0)) return 1;
    if (run(z + 3, z - 1, z + 99, z + 99) != 3 || !passes(3)) return 2;
    if (run(z + 3, z + 1, z + 99, z + 99) != 3 || !passes(2)) return 3;
    if (run(z + 9, z - 1, z + 2, z + 99) != 2 || !passes(2)) return 4;
    if (run(z + 9, z - 1, z + 99, z + 0.5) != -1 || !passes(1)) return 5;
    if (run(z + 2, z, z + 0x100000000LL, z + 99) != 2 || !passes(1)) return 6;
    return 0;
}
