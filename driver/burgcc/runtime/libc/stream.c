/* The three standard streams. Output goes straight to the console; input is at its end. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include "hooks.h"

struct __burg_file {
    _Bool at_end;
};

FILE __burg_stdin, __burg_stdout, __burg_stderr;

int putchar(int c)
{
    __burg_put((unsigned char)c);
    return (unsigned char)c;
}

int fputc(int c, FILE *stream)
{
    (void)stream;
    __burg_put((unsigned char)c);
    return (unsigned char)c;
}

int putc(int c, FILE *stream)
{
    return fputc(c, stream);
}

int fputs(const char *text, FILE *stream)
{
    while (*text)
        fputc(*text++, stream);
    return 1;
}

int puts(const char *text)
{
    fputs(text, stdout);
    return fputc('\n', stdout);
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream)
{
    const unsigned char *at = items;

    for (size_t left = size * count; left > 0; left--)
        fputc(*at++, stream);
    return size ? count : 0;
}

ssize_t write(int descriptor, const void *bytes, size_t count)
{
    if (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO) {
        errno = EBADF;
        return -1;
    }
    return fwrite(bytes, 1, count, stdout);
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

int fgetc(FILE *stream)
{
    stream->at_end = 1;
    return EOF;
}

int getc(FILE *stream)
{
    return fgetc(stream);
}

int getchar(void)
{
    return fgetc(stdin);
}

char *fgets(char *line, int size, FILE *stream)
{
    (void)line, (void)size;
    stream->at_end = 1;
    return NULL;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream)
{
    (void)items;
    stream->at_end |= size && count;
    return 0;
}

int feof(FILE *stream)
{
    return stream->at_end;
}

void clearerr(FILE *stream)
{
    stream->at_end = 0;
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
