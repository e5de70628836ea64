// needs: machine built-in
/* Each target's usual constraints, modifiers and register names mean what they do to GCC. */
#include "check.h"

static volatile int seven = 7;

#if defined __x86_64__ || defined __i386__
static void own(void)
{
    int n = 0x1234, cell = 5, bits;
    short half = 1;
    long mask = 0x1234;
    char a = 1, b = 2, c = 3;

    __asm__("xchgb %b0,%h0" : "+Q"(n));
    CHECK(n == 0x3412);
    __asm__("xchgb %b0,%h0" : "+b"(n));
    CHECK(n == 0x1234 && seven == 7);
    __asm__("and%z0 %1,%0" : "+r"(mask) : "Z"(0xff) : "cc");
    __asm__("inc%z0 %0" : "+m"(half) : : "cc");
    CHECK(mask == 0x34 && half == 2);
    __asm__("movl %a1,%0" : "=r"(n) : "p"(&cell), "m"(cell));
    __asm__("movl %1,%0" : "=r"(bits) : "r"(1.0f));
    CHECK(n == 5 && bits == 0x3f800000);
    __asm__("movd %1,%0" : "=r"(n) : "x"(cell));
    CHECK(n == 5);
    __asm__("addb %1,%0; addb %2,%0" : "+q"(a) : "q"(b), "q"(c) : "cc");
    CHECK(a == 6);
    __asm__ volatile("xorl %%ebx,%%ebx; fldz; fldz; fcompp" : : : "3", "ah", "st", "st(1)", "mm0", "cc");
    CHECK(seven == 7);
    __asm__("movl $9,%0" : "=b"(n));
    CHECK(n + seven == 16);
    __asm__("movl %%ebx,%0" : "=a"(n) : "b"(&seven ? 4 : 0));
    CHECK(n + seven == 11);
    __builtin_ia32_pause();
#ifdef __i386__
    unsigned long long product;
    __asm__("mull %2" : "=A"(product) : "a"(0x10000), "rm"(0x30001) : "cc");
    __asm__("addl $1,%%edx" : "+A"(product) : : "cc");
    CHECK(product == 0x400010000);
#else
    typedef float four __attribute__((vector_size(16)));
    register four named __asm__("xmm9") = { 1, 2, 3, 4 };
    four v;
    unsigned __int128 product;
    __asm__("movaps %%xmm9,%0" : "=x"(v) : "x"(named));
    __asm__("addps %0,%0" : "+x"(v));
    CHECK(v[0] == 2 && v[3] == 8);
    __asm__("mulq %2" : "=A"(product) : "a"(1ul << 63), "r"(6ul) : "cc");
    CHECK(product >> 64 == 3);
#endif
}
#elif defined __mips__
static void own(void)
{
    int n, cell = 5;
    long long wide = 0x100000002, product;

    __asm__("addu %0,%z1,%z2" : "=d"(n) : "dJ"(0), "dJ"(3));
    CHECK(n == 3);
    __asm__("ll %0,%1; lw %0,%2" : "=&r"(n) : "ZC"(cell), "R"(cell));
    CHECK(n == 5);
    __asm__("ori %0,$0,%x1" : "=r"(n) : "I"(-1));
    CHECK(n == 0xffff);
    __asm__("mult %1,%2" : "=x"(product) : "d"(0x10000), "d"(0x30001));
    __asm__("mult %1,%1" : "=l"(n) : "d"(cell) : "hi");
    CHECK(product == 0x300010000 && n == 25);
    __asm__("addiu %L0,%L0,1; addiu %M0,%M0,2" : "+r"(wide));
    CHECK(wide == 0x300000003);
    __asm__ volatile("move $23,$0; move $31,$0; mtc1 $0,$f20" : : : "$23", "$31", "$f20", "$fcc0");
    CHECK(seven == 7);
}
#elif defined __sparc__
static void own(void)
{
    int n;
    long long wide = 0x100000002, cell;
    register double named __asm__("f4") = 1.5;

    __asm__("add %r1,%2,%0" : "=r"(n) : "rJ"(0), "rI"(5000));
    CHECK(n == 5000);
    __asm__("add %L0,1,%L0; add %H0,2,%H0" : "+r"(wide));
    __asm__("std %1,%0" : "=m"(cell) : "r"(wide));
    CHECK(cell == 0x300000003);
    __asm__("faddd %%f4,%%f4,%%f4" : "+f"(named));
    CHECK(named == 3);
    __asm__ volatile("clr %%l7; clr %%o7; clr %%g1; clr %%i0" : : : "l7", "o7", "g1", "i0", "icc");
    CHECK(seven == 7);
}
#elif defined __riscv
/* The register that templates work in. */
#if __riscv_xlen == 64
#define LAST "x31"
#else
#define LAST "x6"
#endif
static void own(void)
{
    int n, cell = 5;
    register long last __asm__(LAST) = 3;

    __asm__("add%i2 %0,%z1,%2" : "=r"(n) : "rJ"(0), "rI"(9));
    __asm__("add%i1 %0,%0,%1; slli %0,%0,%2" : "+r"(n) : "rI"(5000), "K"(1));
    CHECK(n == 10018);
#ifdef __riscv_atomic
    __asm__("amoadd.w %0,%2,%1" : "=r"(n), "+A"(cell) : "r"(2));
    CHECK(n == 5 && cell == 7);
#endif
    __asm__("addi " LAST ",%0,1" : "+r"(last));
    CHECK(last == 4);
    __asm__ volatile("li ra,0; li s1,0" : : : "x1", "x9");
#ifdef __riscv_flen
    __asm__ volatile("fmv.d.x fs0,zero" : : : "f8");
#endif
    CHECK(seven == 7);
}
#elif defined __m68k__
static void own(void)
{
    int n = 1, cell = 5, *next;
    long long wide = 0x100000002;
    long double real = 1.5;

    __asm__("addq.l %1,%0; add.l %2,%0" : "+d"(n) : "I"(8), "Q"(cell) : "cc");
    __asm__("lea %c2(%1),%0" : "=a"(next) : "a"(&cell), "J"(4));
    CHECK(n == 14 && next == &cell + 1);
    __asm__("addq.l #1,%R0; addq.l #2,%0" : "+d"(wide) : : "cc");
    CHECK(wide == 0x300000003);
    __asm__("fadd%.x %0,%0" : "+f"(real));
    __asm__("move%.l %1,%-; move%.l %@,%/d1; add%.l %+,%/d1; add%.l %#1,%/d1; move%.l %/d1,%0"
            : "=d"(n) : "d"(cell) : "d1", "cc");
    CHECK(real == 3 && n == 11);
    __asm__ volatile("clr.l %%d2; sub.l %%a5,%%a5; fmove.l %%d2,%%fp2" : : : "d2", "%a5", "fp2");
    CHECK(seven == 7);
}
#elif defined __vax__
static void own(void)
{
    long long wide = 0x100000002;
    double real = 1.5;

    __asm__("ashq %1,%0,%0" : "+r"(wide) : "J"(4));
    __asm__("addd2 %0,%0" : "+r"(real) : : "r0", "1");
    CHECK(wide == 0x1000000020 && real == 3 && seven == 7);
}
#elif defined __pdp11__
static void own(void)
{
    long wide = 0x18002;

    __asm__("ashc %1,%0" : "+r"(wide) : "L"(1) : "r0");
    CHECK(wide == 0x30004 && seven == 7);
}
#elif defined __AVR__
static void own(void)
{
    unsigned long wide = 0x11223344;
    unsigned word = 0x1234;
    char cells[] = { 5, 6 }, *next = cells, byte;

    __asm__("mov __tmp_reg__,%A0\n\tmov %A0,%D0\n\tmov %D0,__tmp_reg__\n\tinc %C0" : "+r"(wide) : : "r0");
    __asm__("adiw %0,%1\n\tswap %B0" : "+w"(word) : "I"(2));
    CHECK(wide == 0x44233311 && word == 0x2136);
    __asm__("ld %0,%a1+\n\tandi %0,%2" : "=&d"(byte), "+e"(next) : "M"(0xfe) : "memory");
    CHECK(byte == 4 && *next == 6);
    __asm__ volatile("out %i1,%2\n\tin %0,%i1" : "=l"(byte) : "n"(0x3e), "a"((char)9) : "r24", "r31");
    CHECK(byte == 9 && seven == 7);
}
#elif defined __6502__
static void own(void)
{
    char byte = 3, index = 1, cells[] = { 5, 6 };

    __asm__("asl %0" : "+r"(byte));
    __asm__("clc\n\tadc (%1),y" : "+a"(byte) : "r"(cells), "y"(index) : "x", "memory");
    CHECK(byte == 12 && seven == 7);
}
#else
static void own(void) {}
#endif

int main(void)
{
    long long wide = OPAQUE(long long, -5);
    long double real = OPAQUE(long double, 2);
    int n = OPAQUE(int, 3);

    /* What no register holds goes to memory, if the constraint allows that. */
#ifdef __6502__ /* Each operand in memory takes Y. */
    __asm__("" : "+g"(wide));
    __asm__("" : "+rm"(real));
#else
    __asm__("" : "+g"(wide), "+rm"(real));
#endif
    __asm__("" : "+r,m"(n));
    __asm__("" : "+m,r"(n));
    CHECK(wide == -5 && real == 2 && n == 3);
    own();
    return 0;
}
