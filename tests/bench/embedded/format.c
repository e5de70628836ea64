/* A small snprintf, a hex dump and a number parser. */
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

struct sink { char *at, *end; int count; };
enum { LEFT = 1, ZEROS = 2, PLUS = 4, LONG = 8, UPPER = 16, NEGATIVE = 32 };

static void put(struct sink *s, char c) {
    if (s->at < s->end)
        *s->at++ = c;
    s->count++;
}

static void pad(struct sink *s, char c, int count) {
    while (count-- > 0)
        put(s, c);
}

static void field(struct sink *s, const char *text, int length, int width, unsigned flags) {
    char sign = flags & NEGATIVE ? '-' : flags & PLUS ? '+' : 0;
    width -= length + (sign != 0);
    if (!(flags & (LEFT | ZEROS)))
        pad(s, ' ', width);
    if (sign)
        put(s, sign);
    if (flags & ZEROS)
        pad(s, '0', width);
    for (int i = 0; i < length; i++)
        put(s, text[i]);
    if (flags & LEFT)
        pad(s, ' ', width);
}

static void number(struct sink *s, unsigned long value, unsigned base, int width, unsigned flags) {
    char digits[24], *p = digits + sizeof digits;
    do {
        unsigned digit = value % base;
        *--p = digit < 10 ? '0' + digit : (flags & UPPER ? 'A' : 'a') + digit - 10;
    } while (value /= base);
    field(s, p, digits + sizeof digits - p, width, flags);
}

int vformat(char *buffer, size_t size, const char *f, va_list args) {
    struct sink s = {buffer, buffer + size - 1, 0};
    for (char c; (c = *f++);) {
        if (c != '%') {
            put(&s, c);
            continue;
        }
        unsigned flags = 0, base = 10;
        int width = 0;
        for (;; f++) {
            if (*f == '-') flags |= LEFT;
            else if (*f == '0') flags |= ZEROS;
            else if (*f == '+') flags |= PLUS;
            else break;
        }
        if (*f == '*')
            width = va_arg(args, int), f++;
        while (*f >= '0' && *f <= '9')
            width = 10 * width + (*f++ - '0');
        if (*f == 'l')
            flags |= LONG, f++;
        switch (c = *f++) {
        case 'd':
        case 'i': {
            long value = flags & LONG ? va_arg(args, long) : va_arg(args, int);
            number(&s, value < 0 ? -value : value, 10, width, value < 0 ? flags | NEGATIVE : flags);
            break;
        }
        case 'X': flags |= UPPER; /* falls through */
        case 'x': base += 8; /* falls through */
        case 'o': base -= 2; /* falls through */
        case 'u':
            number(&s, flags & LONG ? va_arg(args, unsigned long) : va_arg(args, unsigned), base, width, flags);
            break;
        case 's': {
            const char *text = va_arg(args, const char *);
            if (!text)
                text = "(null)";
            field(&s, text, strlen(text), width, flags & LEFT);
            break;
        }
        case 'c': put(&s, va_arg(args, int)); break;
        case 0: f--; break;
        default: put(&s, c);
        }
    }
    *s.at = 0;
    return s.count;
}

int format(char *buffer, size_t size, const char *f, ...) {
    va_list args;
    va_start(args, f);
    int count = vformat(buffer, size, f, args);
    va_end(args);
    return count;
}

void dump(char *line, unsigned address, const unsigned char *bytes, int count) {
    line += format(line, 8, "%04x:", address);
    for (int i = 0; i < 8; i++)
        line += i < count ? format(line, 4, " %02X", bytes[i]) : format(line, 4, "   ");
    *line++ = ' ';
    for (int i = 0; i < count; i++)
        *line++ = bytes[i] >= 32 && bytes[i] < 127 ? bytes[i] : '.';
    *line = 0;
}

long parse(const char *text, const char **end) {
    int base = 10, negative = *text == '-';
    long value = 0;
    text += negative;
    if (text[0] == '0' && (text[1] | 32) == 'x')
        base = 16, text += 2;
    for (;; text++) {
        int c = *text, digit = c >= '0' && c <= '9' ? c - '0' : c >= 'a' && c <= 'f' ? c - 'a' + 10 : 99;
        if (digit >= base)
            break;
        value = value * base + digit;
    }
    if (end)
        *end = text;
    return negative ? -value : value;
}

int main(void) {
    char line[48];
    format(line, sizeof line, "%-4s|%5ld|%+03d|%o%c", "ab", parse("-0x1f", 0), 7, 8, '!');
    if (strcmp(line, "ab  |  -31|+07|10!"))
        return 1;
    dump(line, 0x120, (const unsigned char *)"hi\n", 3);
    return memcmp(line, "0120: 68 69 0A", 14) != 0;
}
