/* Linked into a Linux program, this interrupts it as often as it can with a handler that
   overwrites the stack below the stack pointer, and reports the float exception flags at exit.

   The timer is set again by each signal, to the shortest delay at which the program still moves.
   An emulator then stops after nearly every block that it translates. A real processor would run
   thousands of instructions in that time, so x86 is stepped with the trap flag as well. After
   DENSE signals the delay grows steadily, which lets a long program finish. */
#define _GNU_SOURCE
#include <errno.h>
#include <fenv.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <ucontext.h>

enum { SCRIBBLED_WORDS = 512, SHORTEST_NS = 1000, LONGEST_NS = 5000000 };

static timer_t timer;
static volatile long signals;
static long delay_ns = SHORTEST_NS;
/* Enough of the last interrupted state to hold the program counter on any machine. */
static char last_state[sizeof(mcontext_t) < 160 ? sizeof(mcontext_t) : 160];

static void set_timer(long ns)
{
    timer_settime(timer, 0, &(struct itimerspec){ .it_value.tv_nsec = ns }, 0);
}

#if defined __x86_64__
#define PROGRAM_COUNTER REG_RIP
#elif defined __i386__
#define PROGRAM_COUNTER REG_EIP
#endif

/* Asks for a trap after the next instruction, or for none, and says whether one will come. */
static int step(ucontext_t *context, int wanted)
{
#ifdef PROGRAM_COUNTER
    enum { TRAP_FLAG = 0x100 };
    greg_t *registers = context->uc_mcontext.gregs;
    const unsigned char *next = (const unsigned char *)registers[PROGRAM_COUNTER];

    /* A system call may block the signal, and a trap would then be fatal. */
    if (next[0] == 0x0f ? next[1] == 0x05 || next[1] == 0x34 : next[0] == 0xcd)
        wanted = 0;
    registers[REG_EFL] = (registers[REG_EFL] & ~TRAP_FLAG) | (wanted ? TRAP_FLAG : 0);
    return wanted;
#else
    return 0;
#endif
}

static void interrupt(int number, siginfo_t *cause, void *untyped_context)
{
    ucontext_t *context = untyped_context;
    volatile long junk[SCRIBBLED_WORDS];
    int saved_errno = errno;

    for (int i = 0; i < SCRIBBLED_WORDS; i++)
        junk[i] = (long)0xa5a5a5a5a5a5a5a5;
    if (!step(context, ++signals < DENSE)) {
        int moved = memcmp(last_state, &context->uc_mcontext, sizeof last_state) != 0;

        memcpy(last_state, &context->uc_mcontext, sizeof last_state);
        delay_ns += signals >= DENSE ? delay_ns / 32 : moved ? -delay_ns / 8 : delay_ns / 8;
        delay_ns = delay_ns < SHORTEST_NS ? SHORTEST_NS : delay_ns;
        delay_ns = delay_ns > LONGEST_NS ? LONGEST_NS : delay_ns;
        set_timer(delay_ns);
    }
    errno = saved_errno;
}

__attribute__((constructor)) static void start(void)
{
    struct sigaction action = { .sa_sigaction = interrupt, .sa_flags = SA_SIGINFO | SA_RESTART };
    struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGTRAP };

    if (DENSE == 0)
        return;
    if (sigaction(SIGTRAP, &action, 0) || timer_create(CLOCK_MONOTONIC, &event, &timer))
        abort();
    set_timer(delay_ns);
    while (signals == 0)
        continue;
}

__attribute__((destructor)) static void report(void)
{
    long received = signals;

    signals = DENSE;
    delay_ns = LONGEST_NS;
    fprintf(stderr, "\nsignals: %ld\nfloat exceptions:%s%s%s\n", received,
            fetestexcept(FE_INVALID) ? " invalid" : "",
            fetestexcept(FE_DIVBYZERO) ? " divide-by-zero" : "",
            fetestexcept(FE_OVERFLOW) ? " overflow" : "");
}
