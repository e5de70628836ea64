/* Checks promotions, the usual conversions, and narrowing in assignments, arguments and results. */
#include <limits.h>
#include "check.h"

#define HAS_TYPE(value, T) _Generic(value, T: 1, default: 0)

APART signed char narrow_result(long v) { return v; }
APART long widen_argument(unsigned short v) { return v; }
APART _Bool truth(long long v) { return v; }

int main(void)
{
    volatile signed char minus = -1;
    volatile unsigned char all = UCHAR_MAX;
    unsigned char c = all;
    short s = SHRT_MAX;
    _Bool b = 0;

    CHECK(minus == -1 && (unsigned char)minus == UCHAR_MAX && (unsigned)minus == UINT_MAX);
    CHECK((unsigned long long)minus == ULLONG_MAX && (long long)(unsigned)minus == UINT_MAX);
    CHECK((signed char)all == -1 && (long)all == UCHAR_MAX);
    CHECK(!(minus < 1u) && minus < 1L && (minus < 1ull) == 0);
    CHECK(((long long)minus < 1u) && (OPAQUE(long, -1) < 1u) == (sizeof(long) > sizeof(int)));
    CHECK(HAS_TYPE(minus + minus, int) && HAS_TYPE(+s, int) && HAS_TYPE(s << 1LL, int));
    CHECK(HAS_TYPE(1u + 1LL, long long) && HAS_TYPE('a', int) && HAS_TYPE(b + b, int));
    CHECK(HAS_TYPE(0xffff, int) == (INT_MAX > 0xffff) && HAS_TYPE(4294967295u + 0LL, long long));

    CHECK(++c == 0 && c-- == 0 && c == UCHAR_MAX && (c += 2) == 1 && (c -= 3) == UCHAR_MAX - 1);
    CHECK((c /= -1L) == 2 && (c *= 1.75) == 3 && (s = OPAQUE(long, 0x18000)) == SHRT_MIN);
    CHECK(narrow_result(OPAQUE(long, 0x1ffff)) == -1 && widen_argument(minus) == 65535);
    CHECK(truth(OPAQUE(long long, 1LL << 40)) == 1 && !truth(0) && (_Bool)OPAQUE(double, 0.25));
    CHECK((b += 2) == 1 && b++ == 1 && b == 1 && --b == 0 && --b == 1);
    CHECK((minus ? minus : 0u) == UINT_MAX && (minus ? minus : 0L) == -1);
    return 0;
}
