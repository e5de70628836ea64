/* A copy gives allocated memory a new effective type, even if it leaves the bytes as they were. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include "check.h"

APART int32_t through_variable(int32_t *integer, float *real)
{
    int32_t bits;

    *integer = 1;
    *real = 2;
    memcpy(&bits, real, sizeof bits);
    memcpy(real, &bits, sizeof bits);
    return *integer;
}

APART int32_t by_bytes(int32_t *integer, float *real)
{
    unsigned char saved[sizeof *real], *bytes = (unsigned char *)real;

    *integer = 1;
    *real = 2;
    for (unsigned i = 0; i < sizeof saved; i++)
        saved[i] = bytes[i];
    for (unsigned i = 0; i < sizeof saved; i++)
        bytes[i] = saved[i];
    return *integer;
}

APART int32_t in_place(int32_t *integer, float *real)
{
    *integer = 1;
    *real = 2;
    memmove(real, real, sizeof *real);
    return *integer;
}

int main(void)
{
    union { float real; int32_t bits; } two = { 2 };
    void *p = malloc(sizeof two);

    CHECK(through_variable(p, OPAQUE(__typeof__(void *), p)) == two.bits);
    CHECK(by_bytes(p, OPAQUE(__typeof__(void *), p)) == two.bits);
    CHECK(in_place(p, OPAQUE(__typeof__(void *), p)) == two.bits);
    return 0;
}
