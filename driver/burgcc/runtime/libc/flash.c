/* The forms of some functions whose last string lies in the memory of code, by the names and the plain
 * pointers that programs for such machines use. */
#ifdef __FLASH

#include <stdio.h>
#include "hooks.h"

typedef const __flash unsigned char *in_flash;

void *memcpy_P(void *to, const void *source, size_t size)
{
    in_flash from = (in_flash)source;

    for (unsigned char *at = to, *end = at + size; at != end;)
        *at++ = *from++;
    return to;
}

int memcmp_P(const void *first, const void *second, size_t size)
{
    in_flash b = (in_flash)second;
    int difference = 0;

    for (const unsigned char *a = first; size-- && (difference = *a++ - *b++) == 0;)
        continue;
    return difference;
}

size_t __strlen_P(const char *text)
{
    in_flash end = (in_flash)text;

    while (*end++)
        continue;
    return end - 1 - (in_flash)text;
}

char *strcpy_P(char *to, const char *source)
{
    in_flash from = (in_flash)source;

    for (char *at = to; (*at++ = *from++);)
        continue;
    return to;
}

char *strncpy_P(char *to, const char *source, size_t size)
{
    in_flash from = (in_flash)source;

    for (char *at = to, *end = to + size; at != end;)
        if ((*at++ = *from))
            from++;
    return to;
}

char *strcat_P(char *to, const char *from)
{
    char *end = to;

    while (*end)
        end++;
    strcpy_P(end, from);
    return to;
}

int strncmp_P(const char *a, const char *second, size_t most)
{
    for (in_flash b = (in_flash)second; most--;) {
        unsigned char x = *a++, y = *b++;

        if (x != y || !x)
            return x - y;
    }
    return 0;
}

int strcmp_P(const char *a, const char *b)
{
    return strncmp_P(a, b, -1);
}

int fputs_P(const char *text, FILE *stream)
{
    for (in_flash at = (in_flash)text; *at;)
        __burg_put(*at++);
    return 1;
}

int puts_P(const char *text)
{
    fputs_P(text, NULL);
    __burg_put('\n');
    return 1;
}

#endif
