/* The three standard streams. Output goes straight to the console. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include "hooks.h"

/* Only their addresses matter. */
struct __burg_file {
    char unused;
};

FILE __burg_stdin, __burg_stdout, __burg_stderr;

/* None of these calls another, so a program may define one of them by means of another. */
static inline int put(unsigned char c)
{
    __burg_put(c);
    return c;
}

static inline void put_text(const char *text)
{
    while (*text)
        __burg_put((unsigned char)*text++);
}

static inline void put_bytes(const unsigned char *at, size_t count)
{
    while (count--)
        __burg_put(*at++);
}

int putchar(int c) { return put(c); }
int fputc(int c, FILE *stream) { return put(c); }
int putc(int c, FILE *stream) { return put(c); }

int fputs(const char *text, FILE *stream)
{
    put_text(text);
    return 1;
}

int puts(const char *text)
{
    put_text(text);
    return put('\n');
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream)
{
    put_bytes(items, size * count);
    return size ? count : 0;
}

ssize_t write(int descriptor, const void *bytes, size_t count)
{
    if (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO) {
        errno = EBADF;
        return -1;
    }
    put_bytes(bytes, count);
    return count;
}

void perror(const char *context)
{
    if (context && *context) {
        fputs(context, stderr);
        fputs(": ", stderr);
    }
    fputs(strerror(errno), stderr);
    fputc('\n', stderr);
}

FILE *fopen(const char *name, const char *mode)
{
    (void)name, (void)mode;
    errno = ENOENT;
    return NULL;
}

/* With no buffers and no errors, these have nothing to do. */
int fclose(FILE *stream) { return (void)stream, 0; }
int fflush(FILE *stream) { return (void)stream, 0; }
int ferror(FILE *stream) { return (void)stream, 0; }
void setbuf(FILE *stream, char *buffer) { (void)stream, (void)buffer; }

int setvbuf(FILE *stream, char *buffer, int mode, size_t size)
{
    (void)stream, (void)buffer, (void)mode, (void)size;
    return 0;
}
