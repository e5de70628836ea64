/* Checks more arguments of each kind than any machine has registers for, and their shuffling. */
#include "check.h"

APART long integers(signed char a, long b, unsigned short c, long long d, int e, unsigned char f,
                    long long g, short h, long i, _Bool j, long long k, int l)
{
    CHECK(a == -1 && b == 200000 && c == 60000 && d == -0x400000004 && e == 5 && f == 250);
    CHECK(g == 0x700000007 && h == -8 && i == -900000 && j == 1 && k == 11 && l == -12);
    return b + i;
}

APART double floats(float a, double b, int n, long double c, float d, double e, double f, float g,
                    long long m, double h, float i, double j, long double k, float l)
{
    CHECK(a == 1 && b == 2 && c == 3 && d == 4 && e == 5 && f == 6 && g == 7 && n == -1);
    CHECK(h == 8 && i == 9 && j == 10 && k == 11 && l == 12 && m == -2);
    return a + l;
}

APART long digits(int a, int b, int c, int d, int e, int f, int g, int h)
{
    return ((((((a * 10L + b) * 10 + c) * 10 + d) * 10 + e) * 10 + f) * 10 + g) * 10 + h;
}

APART long reversed(int a, int b, int c, int d, int e, int f, int g, int h) { return digits(h, g, f, e, d, c, b, a); }
APART long rotated(int a, int b, int c, int d, int e, int f, int g, int h) { return reversed(b, c, d, e, f, g, h, a); }
APART long grown(int a, int b) { return digits(a, b, a, b, a, b, a, b); }
APART int last_digit(long v) { return v % 10; }
APART double difference(double a, double b) { return a - b; }
APART double swapped(double a, double b) { return difference(b, a); }

int main(void)
{
    long (*volatile indirect)(int, int, int, int, int, int, int, int) = rotated;
    int one = OPAQUE(int, 1);

    CHECK(integers(-one, 200000, 60000, -0x400000004, 5, 250, 0x700000007, -8, -900000, 9, 11, -12) == -700000);
    CHECK(floats(one, 2, -1, 3, 4, 5, 6, 7, -2, 8, 9, 10, 11, 12) == 13);
    CHECK(indirect(one, 2, 3, 4, 5, 6, 7, 8) == 18765432 && grown(one, 2) == 12121212);
    CHECK(digits(1, last_digit(grown(3, 2)), 3, 4, 5, 6, last_digit(rotated(0, 7, 0, 0, 0, 0, 0, 0)), 8) == 12345678);
    CHECK(swapped(one, difference(5, one)) == 3);
    return 0;
}
