/* Input, all of which comes from the console through stdin. Nothing is read ahead but the character
 * that ends a field of scanf, and nothing is echoed. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>
#include "hooks.h"
#include "input.h"

struct {
    /* The characters that were put back, the next one last: one of scanf's, and one of ungetc's. */
    unsigned char pending[2], count;
    _Bool at_end;
} __burg_input;

int __burg_take(void)
{
    if (__burg_input.count > 0)
        return __burg_input.pending[--__burg_input.count];

    int c = __burg_input.at_end ? EOF : __burg_get();

    if (c == EOF)
        __burg_input.at_end = 1;
    return c;
}

int __burg_peek(void)
{
    int c = __burg_take();

    if (c != EOF)
        __burg_input.pending[__burg_input.count++] = c;
    return c;
}

int ungetc(int c, FILE *stream)
{
    if (c == EOF || stream != stdin || __burg_input.count == sizeof __burg_input.pending)
        return EOF;
    __burg_input.at_end = 0;
    return __burg_input.pending[__burg_input.count++] = c;
}

int getchar(void) { return __burg_take(); }
int fgetc(FILE *stream) { return stream == stdin ? __burg_take() : EOF; }
int getc(FILE *stream) { return stream == stdin ? __burg_take() : EOF; }

/* Reads at most `most` characters, and stops after the character `last`. Returns their number. */
size_t __burg_take_until(char *to, size_t most, int last)
{
    char *at = to;

    for (int c; most-- > 0 && (c = __burg_take()) != EOF;) {
        *at++ = c;
        if (c == last)
            break;
    }
    return at - to;
}

char *fgets(char *line, int size, FILE *stream)
{
    if (size <= 0 || stream != stdin)
        return NULL;

    size_t length = __burg_take_until(line, size - 1, '\n');

    if (length == 0 && size > 1)
        return NULL;
    line[length] = 0;
    return line;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream)
{
    size_t done = 0;

    if (size != 0 && stream == stdin)
        for (char *at = items; done < count && __burg_take_until(at, size, EOF) == size; at += size)
            done++;
    return done;
}

/* As on a terminal, it gives at most a line, and so does not wait for the next. */
ssize_t read(int descriptor, void *bytes, size_t count)
{
    if (descriptor != STDIN_FILENO) {
        errno = EBADF;
        return -1;
    }
    return __burg_take_until(bytes, count, '\n');
}

int feof(FILE *stream)
{
    return stream == stdin && __burg_input.at_end;
}

void clearerr(FILE *stream)
{
    if (stream == stdin)
        __burg_input.at_end = 0;
}
