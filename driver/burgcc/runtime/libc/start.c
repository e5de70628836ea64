/* The start and the end of a program. */
#define FAMILY START_NEEDS

#include <stdlib.h>
#include "hooks.h"
#include "needs.h"

typedef void (*action)(void);

enum { MOST_EXIT_ACTIONS = 32 };

int main(int, char **, char **);

#ifdef __BURG_WHOLE_PROGRAM__

/* With no linker, the compiler makes these lists, in calling order and ended by a null. */
extern const action __burg_constructors[], __burg_destructors[];

static void call_each(const action *list)
{
    while (*list)
        (*list++)();
}

static void construct(void) { call_each(__burg_constructors); }
static void destruct(void) { call_each(__burg_destructors); }

#else

/* The linker sets these. To the compiler a start and an end are distinct objects that can never
 * be equal, so one side of each comparison is volatile. */
extern const action __init_array_start[], __init_array_end[];
extern const action __fini_array_start[], __fini_array_end[];

static void construct(void)
{
    for (const action *volatile next = __init_array_start; next != __init_array_end; next++)
        (*next)();
}

static void destruct(void)
{
    for (const action *volatile next = __fini_array_end; next != __fini_array_start; next--)
        next[-1]();
}

#endif

action __burg_exit_actions[MOST_EXIT_ACTIONS];
unsigned char __burg_exit_action_count;

void __burg_start(void)
{
    char name[] = "", *arguments[] = { name, NULL };

    if (NEEDS(CONSTRUCTORS))
        construct();

    int status = NEEDS(ARGUMENTS) ? main(1, arguments, arguments + 1) : ((int (*)(void))main)();

    if (NEEDS(EXIT) || NEEDS(ATEXIT) || NEEDS(DESTRUCTORS))
        exit(status);
    __burg_exit(status);
}

int atexit(action function)
{
    if (__burg_exit_action_count == MOST_EXIT_ACTIONS)
        return -1;
    __burg_exit_actions[__burg_exit_action_count++] = function;
    return 0;
}

void exit(int status)
{
    while (NEEDS(ATEXIT) && __burg_exit_action_count > 0)
        __burg_exit_actions[--__burg_exit_action_count]();
    if (NEEDS(DESTRUCTORS))
        destruct();
    __burg_exit(status);
}
