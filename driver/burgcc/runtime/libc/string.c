/* Strings that end in a zero. */
#include <ctype.h>
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include "../arith/machine.h"

/* A difference overflows where a char is as wide as an int. */
static inline int order(unsigned char a, unsigned char b)
{
    return sizeof(int) > 1 ? a - b : a < b ? -1 : a > b;
}

#if BY_PAGES
size_t strlen(const char *text)
{
    for (const char *page = text;; page += 256) {
        unsigned char i = 0;

        do
            if (!page[i])
                return page - text + i;
        while (++i != 0);
    }
}

char *strcpy(char *to, const char *from)
{
    for (char *page = to;; page += 256, from += 256) {
        unsigned char i = 0;

        do
            if (!(page[i] = from[i]))
                return to;
        while (++i != 0);
    }
}

int strcmp(const char *a, const char *b)
{
    for (;; a += 256, b += 256) {
        unsigned char i = 0;

        do
            if (a[i] != b[i] || !a[i])
                return order(a[i], b[i]);
        while (++i != 0);
    }
}
#else
size_t strlen(const char *text)
{
    const char *end = text;

    while (*end++)
        continue;
    return end - 1 - text;
}

char *strcpy(char *to, const char *from)
{
    for (char *at = to; (*at++ = *from++);)
        continue;
    return to;
}

int strcmp(const char *a, const char *b)
{
    unsigned char x, y;

    do {
        x = *a++;
        y = *b++;
    } while (x == y && x);
    return order(x, y);
}
#endif

size_t strnlen(const char *text, size_t most)
{
    size_t length = 0;

    while (length < most && text[length])
        length++;
    return length;
}

char *stpcpy(char *to, const char *from)
{
    while ((*to = *from++))
        to++;
    return to;
}

char *strncpy(char *to, const char *from, size_t size)
{
    for (char *at = to, *end = to + size; at != end;)
        if ((*at++ = *from))
            from++;
    return to;
}

char *strcat(char *to, const char *from)
{
    char *at = to;

    while (*at)
        at++;
    while ((*at++ = *from++))
        continue;
    return to;
}

char *strncat(char *to, const char *from, size_t most)
{
    char *at = to;

    while (*at)
        at++;
    while (most-- && (*at = *from++))
        at++;
    *at = 0;
    return to;
}

char *strndup(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    char *copy = malloc(length + 1);

    if (copy)
        *(char *)mempcpy(copy, text, length) = 0;
    return copy;
}

char *strdup(const char *text)
{
    return strndup(text, SIZE_MAX);
}

int strcoll(const char *a, const char *b)
{
    return strcmp(a, b);
}

int strncmp(const char *a, const char *b, size_t most)
{
    while (most--) {
        unsigned char x = *a++, y = *b++;

        if (x != y || !x)
            return order(x, y);
    }
    return 0;
}

int strncasecmp(const char *a, const char *b, size_t most)
{
    for (; most--; a++, b++)
        if (!*a || tolower(*a) != tolower(*b))
            return order(tolower(*a), tolower(*b));
    return 0;
}

int strcasecmp(const char *a, const char *b)
{
    return strncasecmp(a, b, SIZE_MAX);
}

char *strchr(const char *text, int c)
{
    for (; *text != (char)c; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

char *strrchr(const char *text, int c)
{
    const char *last = NULL;

    do {
        if (*text == (char)c)
            last = text;
    } while (*text++);
    return (char *)last;
}

size_t strspn(const char *text, const char *set)
{
    size_t length = 0;

    while (text[length] && strchr(set, text[length]))
        length++;
    return length;
}

size_t strcspn(const char *text, const char *set)
{
    size_t length = 0;

    while (!strchr(set, text[length]))
        length++;
    return length;
}

char *strpbrk(const char *text, const char *set)
{
    text += strcspn(text, set);
    return *text ? (char *)text : NULL;
}

char *strstr(const char *text, const char *part)
{
    for (;; text++) {
        const char *at = text, *wanted = part;

        for (; *wanted && *at == *wanted; wanted++)
            at++;
        if (!*wanted)
            return (char *)text;
        if (!*at)
            return NULL;
    }
}

char *strtok_r(char *text, const char *separators, char **rest)
{
    char *token = text ? text : *rest;

    token += strspn(token, separators);
    *rest = token + strcspn(token, separators);
    if (**rest)
        *(*rest)++ = 0;
    return *token ? token : NULL;
}

char *strtok(char *text, const char *separators)
{
    static char *rest;

    return strtok_r(text, separators, &rest);
}

char *strerror(int number)
{
    switch (number) {
    case 0: return "Success";
    case ENOENT: return "No such file or directory";
    case EIO: return "Input/output error";
    case EBADF: return "Bad file descriptor";
    case ENOMEM: return "Cannot allocate memory";
    case EINVAL: return "Invalid argument";
    case EDOM: return "Numerical argument out of domain";
    case ERANGE: return "Numerical result out of range";
    case EILSEQ: return "Illegal byte sequence";
    default: return "Unknown error";
    }
}
