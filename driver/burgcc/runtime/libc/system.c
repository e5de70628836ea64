/* What stands in for an operating system: sudden ends, the environment, errno and no input. */
#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>
#include "hooks.h"

/* What a shell reports for a program that SIGABRT ended. */
enum { ABORTED = 134 };

int __burg_errno;

/* For a machine that does not define it. */
int __burg_get(void)
{
    return -1;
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

static void put_number(unsigned long number)
{
    char digits[sizeof number * CHAR_BIT / 3 + 2], *first = digits + sizeof digits;

    *--first = 0;
    do
        *--first = '0' + number % 10;
    while (number /= 10);
    put_text(first);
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
