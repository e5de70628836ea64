// needs: machine
/* Scans with each conversion, length and way to fail. */
#include <stdio.h>
#include <string.h>
#include "check.h"

int main(void)
{
    int a = 7, b = 7, c = 7, taken = 0;
    char text[12] = "", more[12] = "zzz";
    signed char tiny[2] = { 0, 9 };
    short little;
    long wide;
    long long widest;
    size_t size;
    float single;
    double plain;
    long double extended;
    void *pointer;

    CHECK(sscanf("-12 +34 56", "%d%d%u", &a, &b, &c) == 3 && a == -12 && b == 34 && c == 56);
    CHECK(sscanf("0x1f 017 -19", "%i %i %i", &a, &b, &c) == 3 && a == 31 && b == 15 && c == -19);
    CHECK(sscanf("0XaB 0c 178", "%x %X %o%n", &a, &b, &c, &taken) == 3 && a == 0xab && b == 12 && c == 15 && taken == 10);
    CHECK(sscanf("-3 -300 -70000", "%hhd %hd %ld", tiny, &little, &wide) == 3);
    CHECK(tiny[0] == -3 && tiny[1] == 9 && little == -300 && wide == -70000);
    CHECK(sscanf("-9000000000 40000", "%lld %zu", &widest, &size) == 2 && widest == -9000000000 && size == 40000);
    CHECK(sscanf("123456", "%2d%*1d%9d", &a, &b) == 2 && a == 12 && b == 456);

    CHECK(sscanf(" ab cd", "%c%2c%s", text, more, text + 1) == 3 && strcmp(text, " cd") == 0 && strcmp(more, "abz") == 0);
    CHECK(sscanf("a]-b,c^d", "%[]a-c-],%[^^]", text, more) == 2 && strcmp(text, "a]-b") == 0 && strcmp(more, "c") == 0);
    CHECK(sscanf("lengthy 5 %6", "%3s%*s%d%%%d", text, &a, &b) == 3 && strcmp(text, "len") == 0 && a == 5 && b == 6);

    CHECK(sscanf("1.5 -.25e2 0x1.8p1", "%f %le %La", &single, &plain, &extended) == 3);
    CHECK(single == 1.5 && plain == -25 && extended == 3);
    CHECK(sscanf("2.125", "%3g%d", &single, &a) == 2 && single == 2.1f && a == 25);
    sprintf(text, "%p", (void *)0x1234);
    CHECK(sscanf(text, "%p", &pointer) == 1 && pointer == (void *)0x1234);

    a = 7;
    CHECK(sscanf("", "%d", &a) == EOF && sscanf("", "x") == EOF && sscanf("  ", "%s", text) == EOF && sscanf("", "%c", text) == EOF);
    CHECK(sscanf("y", "x%d", &a) == 0 && sscanf("-x", "%d", &a) == 0 && sscanf("q", "%[a-c]", text) == 0 && a == 7);
    CHECK(sscanf("1", "%d %d", &a, &b) == 1 && sscanf("1;2", "%d,%d", &a, &b) == 1 && sscanf(".x", "%f", &single) == 0);
    return 0;
}
