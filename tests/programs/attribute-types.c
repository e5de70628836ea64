// needs: int32 byte8
/* The attributes and pragmas that change a type: its alignment, its size and how it is passed. */
#include <stddef.h>
#include <stdint.h>
#include "check.h"

typedef int unaligned_int __attribute__((aligned(1)));
typedef short aliasing_short __attribute__((may_alias));
typedef unsigned byte_mode __attribute__((mode(QI)));
typedef int wide_mode __attribute__((__mode__(__DI__)));
enum __attribute__((packed)) small { SMALL = 200 };
enum signed_small { BELOW = -200 } __attribute__((packed));

struct lowered { char c; unaligned_int i; };
struct raised { char c; int i __attribute__((aligned(32))); };
struct one_packed { char c; int i __attribute__((packed)); short list[2] __attribute__((packed)); };
#pragma pack(push, 2)
struct by_pragma { char c; int i; unsigned a : 20, b : 20; };
#pragma pack(pop)
struct after_pragma { char c; int : 0; char d; };

typedef union { int *i; const char *text; } either __attribute__((transparent_union));
APART int is_null(either e) { return !e.text; }

APART int both_ways(int *whole, aliasing_short *half) { *whole = -1; half[0] = half[1] = 0; return *whole; }

int main(void)
{
    _Alignas(128) char local[3];
    char variable[OPAQUE(int, 5)] __attribute__((aligned(256)));
    struct one_packed packed = { 1, 2, { 3, 4 } };
    int whole;

    CHECK(sizeof(struct lowered) == 5 && sizeof(struct raised) == 64 && sizeof packed == 9);
    CHECK(offsetof(struct by_pragma, i) == 2 && sizeof(struct by_pragma) == 12);
#ifdef __m68k__
    CHECK(offsetof(struct after_pragma, d) == 2 && _Alignof(struct after_pragma) == 2);
#else
    CHECK(offsetof(struct after_pragma, d) == 4 && _Alignof(struct after_pragma) == 1);
#endif
    CHECK(sizeof(byte_mode) == 1 && (byte_mode)-1 == 255 && sizeof(wide_mode) == 8);
    CHECK(sizeof(enum small) == 1 && sizeof(enum signed_small) == 2);
    CHECK(OPAQUE(uintptr_t, (uintptr_t)local) % 128 == 0 && __alignof__(local) == 128);
    CHECK(OPAQUE(uintptr_t, (uintptr_t)variable) % 256 == 0);
    packed.list[OPAQUE(int, 1)] += packed.i;
    CHECK(packed.list[1] == 6 && __alignof__(packed.i) == 1);
    CHECK(is_null(0) && !is_null(&whole) && !is_null("text"));
    CHECK(both_ways(&whole, (aliasing_short *)&whole) == 0);
    return 0;
}
