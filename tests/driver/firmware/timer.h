/* A real timer on each machine: HANDLER starts the definition of its handler, which must call
 * acknowledge(). The period changes from tick to tick where it can, to hit every instruction. */
#include <stdint.h>
#define INLINE static inline __attribute__((always_inline))

#if defined __riscv

#define TIME    (*(volatile uint32_t *)0x200bff8)
#define COMPARE ((volatile uint32_t *)0x2004000)
#define HANDLER __attribute__((interrupt)) static void tick(void)
HANDLER;
INLINE void acknowledge(unsigned n) { COMPARE[0] = TIME + 2 + n % 4; }
INLINE void stop(void) { __asm__ volatile("csrci mstatus,8" ::: "memory"); }
INLINE void start(void)
{
    COMPARE[1] = 0, acknowledge(0);
    __asm__ volatile("csrw mtvec,%0; csrs mie,%1; csrsi mstatus,8" :: "r"(tick), "r"(0x80) : "memory");
}

#elif defined __vax__

#define HANDLER __attribute__((interrupt)) static void tick(void)
HANDLER;
INLINE void acknowledge(unsigned n) { __asm__ volatile("mtpr %0,$25; mtpr $0x800000d1,$24" :: "r"(-200 - n % 64)); }
INLINE void stop(void) { __asm__ volatile("mtpr $31,$18" ::: "memory"); }
INLINE void start(void)
{
    void (**vectors)(void);
    __asm__("mfpr $17,%0" : "=r"(vectors));
    vectors[0xc0 / 4] = tick, acknowledge(0);
    __asm__ volatile("mtpr $1,$18" ::: "memory");
}

#elif defined __pdp11__

#define HANDLER __attribute__((interrupt)) static void tick(void)
#define TICKS 40
HANDLER;
INLINE void acknowledge(unsigned n) { *(volatile int *)0177546 = 0100; }
INLINE void stop(void) { __asm__ volatile("spl 7" ::: "memory"); }
INLINE void start(void)
{
    *(void (*volatile *)(void))0100 = tick, *(volatile int *)0102 = 0300, acknowledge(0);
    __asm__ volatile("spl 0" ::: "memory");
}

#elif defined __AVR__

#define REGISTER(address) (*(volatile uint8_t *)(address))
#define HANDLER __attribute__((signal)) void __vector_16(void) /* Timer 0 has matched A */
INLINE void acknowledge(unsigned n) { REGISTER(0x47) = 60 + n % 61; }
INLINE void stop(void) { __asm__ volatile("cli" ::: "memory"); }
INLINE void start(void)
{
    REGISTER(0x44) = 2, REGISTER(0x45) = 3, REGISTER(0x6e) = 2, acknowledge(0);
    __asm__ volatile("sei" ::: "memory");
}
#define TICKS 300

#elif defined __6502__

/* sim65 has no timer, so the work itself asks for interrupts, and claims to change nothing. */
#define HANDLER __attribute__((interrupt)) static void tick(void)
#define POLL    __asm__ volatile("brk\n\t.byte 0")
#define TICKS 100
HANDLER;
INLINE void acknowledge(unsigned n) {}
INLINE void stop(void) {}
INLINE void start(void) { *(void (*volatile *)(void))0xfffe = tick; }

#endif

#ifndef POLL
#define POLL
#endif
#ifndef TICKS
#define TICKS 2000
#endif
