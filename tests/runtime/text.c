/* Prints what the C library makes of random conversions to and from text. The bare library must
 * print what the system's does. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "random.h"

#ifndef ROUNDS
#define ROUNDS 1500
#endif

static char format[40], text[1500];

static char one_of(const char *choices)
{
    return choices[below(strlen(choices))];
}

static void random_format(const char *length, const char *letters)
{
    char *at = format;

    *at++ = '%';
    for (unsigned flags = below(4); flags > 0; flags--)
        *at++ = one_of("-+ #0");
    if (below(2))
        at += sprintf(at, "%u", 1 + below(30));
    if (below(3))
        at += sprintf(at, ".%u", below(below(8) ? 20 : 400));
    sprintf(at, "%s%c", length, one_of(letters));
}

static double random_double(void)
{
    uint64_t bits = tricky_word();
    double value;

    if (below(2))
        return (double)(int64_t)bits / (double)((uint64_t)1 << below(64));
    if (below(2))
        return below(100000) / 1000.0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The first digit that %a gives such a number is the library's choice. */
static int subnormal(double value)
{
    return value != 0 && value > -0x1p-1022 && value < 0x1p-1022;
}

#define SHOW(value) show(snprintf(text, sizeof text, format, value))

static void show(int count)
{
    printf("%s [%s] %d\n", format, text, count);
}

static void write_numbers(void)
{
    uint64_t bits = tricky_word();
    double real = random_double();

    random_format((const char *[]){ "", "h", "hh" }[below(3)], "diouxX");
    SHOW((int)bits);
    random_format("ll", "diouxX");
    SHOW((long long)bits);
    random_format("", "s");
    SHOW("a short text");
    random_format("", "eEfFgG");
    /* The GNU library drops the zeros of %#g when rounding carries into a new digit. */
    if (!strchr(format, '#') || !strpbrk(format, "gG"))
        SHOW(real);
    random_format("L", "ef");
    SHOW(real / 3.0L);
    random_format("", "aA");
    if (!subnormal(real))
        SHOW(real);
}

static void read_float(void)
{
    char *end;

    errno = 0;
    double value = strtod(text, &end);

    printf("%.60s %.17g %d %d", text, value, (int)(end - text), errno == ERANGE && (value > 1 || value < -1));
    printf(" %.9g %.25Lg\n", strtof(text, NULL), strtold(text, NULL));
}

static void read_numbers(void)
{
    static const int bases[] = { 0, 2, 8, 10, 16, 36 };
    double real = random_double();
    unsigned length = below(24), digits = below(30);
    int base = bases[below(6)];
    char *end;

    sprintf(text, below(4) || subnormal(real) ? "%.*e" : "%.*a", digits, real);
    read_float();
    /* At, or very near, the middle between two doubles. */
    sprintf(text, "%.*Le", below(2) ? 800 : 17 + digits, real * (1 + 0x1p-53L));
    read_float();
    for (unsigned i = 0; i < length; i++)
        text[i] = one_of(below(3) && i > 1 ? "0123456789" : " +-.0019efpx");
    text[length] = 0;
    read_float();
    errno = 0;
    printf("%lld", strtoll(text, &end, base));
    printf(" %d %d", (int)(end - text), errno == ERANGE);
    printf(" %lu\n", strtoul(text, NULL, base));
}

int main(void)
{
    static const char *const edges[] = {
        "inf", "-INFINITY", "infinite", "nan", "NaN(", "1e", "1e+", ".", "-.e1", "0x", "0x.p1", "1e99999999999",
        "1e-99999999999", "0e999999", "2.4703282292062327e-324", "2.4703282292062328e-324",
        "1.7976931348623158e308", "1.7976931348623159e308", "0x1.00000000000008000000000000000001p0",
    };

    for (unsigned i = 0; i < sizeof edges / sizeof *edges; i++) {
        strcpy(text, edges[i]);
        read_float();
    }
    for (int round = 0; round < ROUNDS; round++) {
        write_numbers();
        read_numbers();
    }
    return 0;
}
