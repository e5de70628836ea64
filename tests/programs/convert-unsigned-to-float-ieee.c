// needs: ieee
/* Checks that large unsigned integers convert to float and double with one rounding, to nearest even. */
#include <stdint.h>

/* The volatile store removes any excess precision. */
static __attribute__((noinline)) float f64(uint64_t v) { volatile float r = v; return r; }
static __attribute__((noinline)) double d64(uint64_t v) { volatile double r = v; return r; }
static __attribute__((noinline)) float f32(uint32_t v) { volatile float r = v; return r; }
static __attribute__((noinline)) double d32(uint32_t v) { volatile double r = v; return r; }

static volatile uint64_t zero;
static const volatile float folded = 0x8000008000000001u;

int main(void)
{
    if (d32(zero + 0x80000000u) != 0x1p31) return 1;
    if (d32(zero + 0xffffffffu) != 4294967295.0) return 2;
    if (f32(zero + 0xffffffffu) != 0x1p32f) return 3;
    if (f32(zero + 0x80000080u) != 0x1p31f) return 4;
    if (f32(zero + 0x80000081u) != 0x1.000002p31f) return 5;

    if (f64(zero) != 0 || d64(zero + 1) != 1) return 6;
    if (f64(zero + 0xa000000000000000u) != 0x1.4p63f) return 7;
    if (d64(zero + 0x8000000000000000u) != 0x1p63) return 8;
    if (f64(zero - 1) != 0x1p64f) return 9;
    if (d64(zero - 1) != 0x1p64) return 10;

    /* Exact ties go to even; one bit more, however low, must round up. */
    if (d64(zero + 0x8000000000000400u) != 0x1p63) return 11;
    if (d64(zero + 0x8000000000000401u) != 0x1.0000000000001p63) return 12;
    if (d64(zero + 0x8000000000000c00u) != 0x1.0000000000002p63) return 13;
    if (f64(zero + 0x8000008000000000u) != 0x1p63f) return 14;
    if (f64(zero + 0x8000008000000001u) != 0x1.000002p63f) return 15;
    if (f64(zero + 0x4000004000000001u) != 0x1.000002p62f) return 16;
    if (folded != 0x1.000002p63f) return 17;
    return 0;
}
