// needs: int32 byte8
/* Bit-fields wider than int compute in their own width, and packed ones may span nine bytes. */
#include "check.h"

struct wide { unsigned long long u : 40; long long s : 35; };
struct __attribute__((packed)) spanning { char before; unsigned lead : 5; long long all : 63; char after; };

static volatile struct wide w = { 0xffffffffff, -3 };
static struct spanning fixed = { 1, 21, -0x123456789abcdef, 2 };

int main(void)
{
    struct spanning s = { 1, 21, OPAQUE(long long, -0x123456789abcdef), 2 };

    CHECK(w.u + 1 == 0 && w.u + 1ULL == 0x10000000000);
    CHECK(w.u << 8 == 0xffffffff00 && ~w.u == 0 && -w.u == 1);
    CHECK(w.s < 0 && w.s * 2 == -6 && w.s + w.u == 0xfffffffffc);
    CHECK((w.u += 2) == 1 && (w.s = 0x400000000) == -0x400000000);
    CHECK(sizeof s == 11 && s.all == fixed.all && fixed.all == -0x123456789abcdef);
    s.all = 0x3fffffffffffffff;
    s.lead++;
    CHECK(s.before == 1 && s.lead == 22 && s.all == 0x3fffffffffffffff && s.after == 2);
    return 0;
}
