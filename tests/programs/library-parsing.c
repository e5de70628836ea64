// needs: machine
/* Checks the readers of numbers against the compiler's own constants, in any float format. */
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "check.h"

#define READS(number) CHECK(strtod(#number, NULL) == number && strtof(#number, NULL) == number##f)

int main(void)
{
    char *end, word[8];
    long whole;
    int first, taken;
    double real;

    CHECK(atoi(" -123x") == -123 && strtol("0x7fg", &end, 0) == 127 && *end == 'g' && strtol("017", NULL, 0) == 15);
    CHECK(strtol("zz", NULL, 36) == 1295 && strtol(" +", &end, 10) == 0 && *end == ' ' && strtoul("-1", NULL, 10) == ULONG_MAX);
    errno = 0;
    CHECK(strtoll("-9223372036854775808", NULL, 10) == LLONG_MIN && errno == 0);
    CHECK(strtoll("9223372036854775808", NULL, 10) == LLONG_MAX && errno == ERANGE);
    READS(0.1);
    READS(-3.14159265358979323846264338327950288);
    READS(1.7e38);
    READS(123456789012345678901234567890e-60);
    READS(0x1.23456789abcdef123p-7);
    errno = 0;
    CHECK(strtod("1e9999z", &end) == HUGE_VAL && errno == ERANGE && *end == 'z' && atof("1e-9999") == 0);
    CHECK(sscanf("12345 ff, 2.5e1 name=x", "%3d%*d %lx,%lf %7[a-z]%n", &first, &whole, &real, word, &taken) == 4);
    CHECK(first == 123 && whole == 255 && real == 25 && strcmp(word, "name") == 0 && taken == 20);
    CHECK(sscanf(" ", "%d", &first) == EOF && sscanf("x", "%d", &first) == 0 && sscanf("ab c", "%s %c", word, word + 2) == 2);
    return 0;
}
