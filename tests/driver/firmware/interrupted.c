/* Work that keeps many registers and the flags busy gives the same result under a timer, whose
 * handler calls what CALLS says. Atomic objects lose no update, and are never seen torn. */
#include <stdatomic.h>
#include "timer.h"

static volatile unsigned ticks;
static volatile unsigned long noise = 1;
static volatile double real = 1;
static atomic_uchar bytes;
static atomic_ulong longs;
static atomic_ullong twins;

__attribute__((noinline)) static unsigned long stir(unsigned long n) { return n * 69069 + (n >> 7) + n % 11; }
__attribute__((noinline)) static void churn(void) { noise = stir(noise), real = real * 0.5 + 3; }
static void (*volatile hook)(void) = churn;

HANDLER
{
    unsigned n = ticks;
#if CALLS == 1
    noise = stir(noise);
#elif CALLS == 2
    hook();
    bytes++, longs++, twins += 0x100000001;
#endif
    ticks = n + 1;
    acknowledge(n);
}

__attribute__((noinline)) static unsigned long work(unsigned long a, int is_started)
{
    unsigned long b = a * 3, c = a ^ 0x5555, d = ~a, e = a << 3, f = a + 99, g = a >> 1, h = -a;
    double x = a & 255;
    for (int n = 0; n < 6; n++) {
        a += b < c ? d : e, b ^= a + f, c -= b | g, d += c * h, e ^= d >> 3;
        if (is_started)
            POLL;
        f += e & a, g -= f > b, h ^= g + noise * 0;
    }
    return a + b + c + d + e + f + g + h + (long)(x * 1.5 < 100 ? x : -x);
}

static unsigned elapsed(void)
{
    unsigned n;
    while ((n = ticks) != ticks) {}
    return n;
}

int main(void)
{
    volatile unsigned long seed = 12345;
    unsigned long expected = work(seed, 0), rounds = 0;
    start();
    for (; elapsed() < TICKS; rounds++) {
        if (work(seed, 1) != expected)
            return 1;
        bytes++, longs++, twins += 0x100000001;
        unsigned long long seen = twins;
        if (seen >> 32 != (seen & 0xffffffff))
            return 2;
    }
    stop();
    unsigned long all = rounds + (CALLS == 2 ? ticks : 0);
    return bytes == (unsigned char)all && longs == all && twins == all * 0x100000001 ? 0 : 3;
}
