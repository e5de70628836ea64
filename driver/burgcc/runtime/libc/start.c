/* The start and the end of a program. */
#include <assert.h>
#include <stdlib.h>
#include <unistd.h>
#include "hooks.h"

typedef void (*action)(void);

/* What a shell reports for a program that SIGABRT ended. */
enum { ABORTED = 134 };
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

int __burg_errno;
action __burg_exit_actions[MOST_EXIT_ACTIONS];
int __burg_exit_action_count;

void __burg_start(void)
{
    char name[] = "", *arguments[] = { name, NULL }, *environment[] = { NULL };

    construct();
    exit(main(1, arguments, environment));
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
    while (__burg_exit_action_count > 0)
        __burg_exit_actions[--__burg_exit_action_count]();
    destruct();
    __burg_exit(status);
}

void _Exit(int status)
{
    __burg_exit(status);
}

void _exit(int status)
{
    __burg_exit(status);
}

void abort(void)
{
    __burg_exit(ABORTED);
}

char *getenv(const char *name)
{
    (void)name;
    return NULL;
}

static void put_text(const char *text)
{
    while (*text)
        __burg_put((unsigned char)*text++);
}

static void put_number(long number)
{
    if (number >= 10)
        put_number(number / 10);
    __burg_put('0' + (int)(number % 10));
}

/* Avoids printf, which would cost a small machine much of its memory. */
void __burg_assert_failed(const char *condition, const char *file, long line)
{
    put_text(file);
    put_text(":");
    put_number(line);
    put_text(": assertion failed: ");
    put_text(condition);
    put_text("\n");
    abort();
}
