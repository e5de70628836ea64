// needs: machine
/* A register variable that is never set gives what its register holds. */
#include "check.h"

#if defined __x86_64__ || defined __i386__
#define STACK "%esp"
#elif defined __mips__
#define STACK "$29"
#elif defined __sparc__ || defined __riscv || defined __vax__ || defined __pdp11__ || defined __m68k__
#define STACK "sp"
#endif

#ifdef __sparc__
#define THREAD "g7"
#elif defined __riscv && defined __linux__
#define THREAD "tp"
#endif

#define IS_NEAR(a, b) ((__UINTPTR_TYPE__)(a) - (__UINTPTR_TYPE__)(b) + 4096 < 8192)

int main(void)
{
#ifdef STACK
    volatile char here = 0;
    register char *sp __asm__(STACK);
    register char *output __asm__(STACK);

    __asm__("" : "=r"(output));
    CHECK(IS_NEAR(sp, &here) && IS_NEAR(output, &here));
#endif
#ifdef THREAD
    static _Thread_local char own;
    register char *thread __asm__(THREAD);

    CHECK(IS_NEAR(thread, &own));
#endif
    return 0;
}
