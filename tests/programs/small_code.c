/* What -Os does across blocks and functions keeps each path's meaning. */
#include "check.h"

static struct { int a, b, c; short d; char e[4]; } device;
static volatile unsigned char port;
static int total;

/* Ends that are alike, but for one constant or one successor. */
APART int shared_ends(int key, int x)
{
    switch (key) {
    case 0: device.a = 1; device.b = x; device.c = 7; return x + 1;
    case 1: device.a = 2; device.b = x; device.c = 7; return x + 1;
    case 2: device.a = 2; device.b = x; device.c = 8; return x + 1;
    case 3: device.a = 2; device.b = x; device.c = 7; break;
    default: return -1;
    }
    return device.a + device.b + device.c;
}

/* Its callers keep values in the registers that it leaves alone. */
APART int leaf(int x) { return total += x; }
APART int middle(int x, int y) { return leaf(x) + leaf(y) + x * y; }

/* Arguments that come from the frame while others are being pushed. */
APART long many(int a, long b, int c, const int *d, int e, int f, int g, int h, signed char i)
{
    return a + 2 * b + 3 * c + 4 * *d + 5 * e + 6 * f + 7 * g + 8 * h + i;
}

long (*volatile many_pointer)(int, long, int, const int *, int, int, int, int, signed char) = many;

/* One parameter is unused, one is always the same, and nothing takes the result. */
APART int trimmed(int unused, int same, int varies) { return total = same * varies; }

APART unsigned char narrow_result(int x) { return x; }
APART int narrow_params(unsigned char a, signed char b, unsigned short c) { return (a > 200) + 2 * (b < 0) + 4 * (c > 40000u); }

struct far { char gap[4200]; int x, y; char z; };

APART int far_fields(struct far *p, int both)
{
    if (both)
        p->x = p->y + 1;
    p->z = 3;
    return p->x + p->y + p->z;
}

/* What follows a test may run early only where that does no harm. */
APART int guarded(const int *p, int x)
{
    if (!p)
        return x;
    if (*p == 1)
        x = 5;
    return x + *p;
}

APART unsigned byte_counter(unsigned char from, unsigned char to)
{
    unsigned sum = 0;

    for (unsigned char i = from; i != to; i++)
        sum += i;
    return sum;
}

int main(void)
{
    static struct far far;
    int local[2] = { OPAQUE(int, 1), OPAQUE(int, 2) };
    int a = OPAQUE(int, 3), b = OPAQUE(int, 4), c = OPAQUE(int, 5);

    CHECK(shared_ends(0, 4) == 5 && device.a == 1 && device.c == 7);
    CHECK(shared_ends(2, 5) == 6 && device.a == 2 && device.b == 5 && device.c == 8);
    CHECK(shared_ends(1, 6) == 7 && device.c == 7);
    CHECK(shared_ends(3, 1) == 10 && shared_ends(4, 0) == -1);

    CHECK(middle(a, b) + a * 100 + b * 10 + c == 22 + 345 && total == 7);
    CHECK(many_pointer(local[1], 1, a, local, b, c, local[0], 0, -2) == 72);

    trimmed(a, 6, b);
    CHECK(total == 24);
    trimmed(b, 6, c);
    CHECK(total == 30);

    CHECK(narrow_result(OPAQUE(int, -1)) == (unsigned char)-1);
    CHECK(narrow_params(OPAQUE(int, 201), OPAQUE(int, -3), OPAQUE(unsigned, 50000u)) == 7);
    CHECK(narrow_params(OPAQUE(int, 1), OPAQUE(int, 3), OPAQUE(unsigned, 5)) == 0);

    far.y = a;
    CHECK(far_fields(&far, 0) == 6 && far_fields(&far, 1) == 10);
    CHECK(guarded(OPAQUE(int *, 0), 9) == 9 && guarded(local, 9) == 6 && guarded(local + 1, 9) == 11);
    CHECK(byte_counter((unsigned char)-2, 2) == 2u * (unsigned char)-1);

    device.e[0] = 1, device.e[2] = 3, device.e[1] = 2, device.e[3] = 4, device.e[1] = 5;
    CHECK(OPAQUE(char *, device.e)[1] == 5 && OPAQUE(char *, device.e)[2] == 3);

    port = 200;
    a = port;
    port = 1;
    CHECK(a + port == 201);
    return 0;
}
