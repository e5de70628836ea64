// needs: machine linux built-in
/* System calls of up to six arguments, written as C libraries write them. */
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "check.h"

static long call(long number, long a, long b, long c, long d, long e, long f)
{
#if defined __x86_64__
    register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("%r9") = f;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                     : "rcx", "r11", "memory");
    return number;
#elif defined __i386__
    __asm__ volatile("pushl %7; pushl %%ebp; movl 4(%%esp),%%ebp; int $0x80; popl %%ebp; addl $4,%%esp"
                     : "=a"(number)
                     : "0"(number), "b"(a), "c"(b), "d"(c), "S"(d), "D"(e), "m"(f)
                     : "memory");
    return number;
#elif defined __mips__
    register long v0 __asm__("$2") = number, a0 __asm__("$4") = a, a1 __asm__("a1") = b;
    register long a2 __asm__("$a2") = c, a3 __asm__("$7") = d;
    __asm__ volatile("subu $sp,32; sw %4,16($sp); sw %5,20($sp); syscall; addu $sp,32"
                     : "+r"(v0), "+r"(a3)
                     : "r"(a0), "r"(a1), "d"(e), "r"(f), "r"(a2)
                     : "$1", "$3", "$8", "$9", "$10", "$11", "$12", "$13", "$14", "$15", "$24", "$25",
                       "hi", "lo", "memory");
    return a3 ? -v0 : v0;
#elif defined __sparc__
    register long g1 __asm__("g1") = number, o0 __asm__("o0") = a, o1 __asm__("%o1") = b;
    register long o2 __asm__("o2") = c, o3 __asm__("o3") = d, o4 __asm__("o4") = e, o5 __asm__("r13") = f;
    __asm__ volatile("ta 0x10; bcs,a 1f; neg %1; 1:"
                     : "+r"(g1), "+r"(o0)
                     : "r"(o1), "r"(o2), "r"(o3), "r"(o4), "r"(o5)
                     : "f0", "f1", "cc", "memory");
    return o0;
#elif defined __m68k__
    register long d0 __asm__("d0") = number, d1 __asm__("%d1") = a, d2 __asm__("d2") = b;
    register long d3 __asm__("d3") = c, d4 __asm__("d4") = d, d5 __asm__("d5") = e, a0 __asm__("a0") = f;
    __asm__ volatile("trap #0" : "+d"(d0) : "d"(d1), "d"(d2), "d"(d3), "d"(d4), "d"(d5), "a"(a0) : "memory");
    return d0;
#else
    register long a7 __asm__("x17") = number, a0 __asm__("a0") = a, a1 __asm__("x11") = b;
    register long a2 __asm__("a2") = c, a3 __asm__("a3") = d, a4 __asm__("a4") = e, a5 __asm__("a5") = f;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a7), "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a5) : "memory");
    return a0;
#endif
}

#ifdef SYS_mmap2
#define MAP(file, offset) call(SYS_mmap2, 0, 1, PROT_READ, MAP_PRIVATE, file, (offset) / 4096)
#else
#define MAP(file, offset) call(SYS_mmap, 0, 1, PROT_READ, MAP_PRIVATE, file, offset)
#endif

int main(void)
{
    long file = call(SYS_memfd_create, (long)"pages", 0, 0, 0, 0, 0);

    CHECK(call(SYS_getpid, 0, 0, 0, 0, 0, 0) == getpid());
    CHECK(call(SYS_close, -1, 0, 0, 0, 0, 0) == -9);
    CHECK(pwrite(file, "x", 1, 65536) == 1);
    CHECK(*(char *)MAP(file, 65536) == 'x');
    return 0;
}
