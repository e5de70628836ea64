/* The types that expressions have, as _Generic sees them. */
#include <stddef.h>
#include "check.h"

#define HAS(type, ...) _Static_assert(_Generic((__VA_ARGS__), type: 1, default: 0), #__VA_ARGS__)

enum positive { ONE = 1 };
enum negative { MINUS = -1 };
struct bits { unsigned narrow : 3; _Bool flag : 1; } bits;
const volatile long qualified;
const struct { char list[2]; } record;
int *plain, (*open)[], (*closed)[3];
const void *anything;
_Atomic short atomic;

HAS(int, 'a'); HAS(int, ONE); HAS(char *, "text"); HAS(wchar_t *, "a" L"b");
HAS(unsigned, (enum positive)1 + 0); HAS(int, (enum negative)1 + 0);
HAS(int, bits.narrow + 0); HAS(unsigned, (unsigned)bits.narrow + 0); HAS(int, -bits.flag);
HAS(long, qualified); HAS(const char *, record.list); HAS(short, atomic); HAS(short, atomic += 1L);
HAS(int, (char)1 << 1L); HAS(unsigned long, 1u + 1UL); HAS(long long, 1 ? 1 : 1LL);
HAS(ptrdiff_t, plain - plain); HAS(size_t, sizeof 1); HAS(int, !plain); HAS(int, 1.0 < 2);
HAS(float, 1.0f + 1LL); HAS(_Complex double, (_Complex float)1 * 2.0); HAS(float, __imag__ 2.0fi);
HAS(int *, 1 ? plain : (void *)0); HAS(void *, 1 ? plain : (void *)(int *)0);
HAS(const void *, 1 ? plain : anything); HAS(char *, (0, "text"));
HAS(int (*)(int), putchar); HAS(int (*)(int), ***putchar);
_Static_assert(sizeof *(1 ? open : closed) == 3 * sizeof(int), "the composite type has the length");

int main(void)
{
    int chosen = 0, other = 0;

    _Generic(other++, int: chosen, default: other) = 5;
    __builtin_choose_expr(sizeof(char) == 1, chosen, (void)0)++;
    CHECK(chosen == 6 && other == 0);
    return 0;
}
