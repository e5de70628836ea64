// needs: int32
/* Checks 8-bit and 16-bit fields on byte boundaries, which tempt a plain narrow load or store. */

struct halves { signed int a : 16, b : 16; unsigned c : 16, d : 16; };
struct bytes { unsigned a : 8; signed int b : 8; unsigned c : 8; signed int d : 8; };
struct middle { unsigned a : 8; signed int b : 16; unsigned c : 8; };
struct triple { unsigned a : 8; signed int b : 24; };

static struct halves halves[2] = { { 1, 2, 3, 4 }, { -300, -20000, 0x8123, 0xfedc } };
static struct bytes bytes = { 0x81, -2, 0x83, -4 };
static struct middle middle = { 0xa1, -12345, 0xc3 };
static struct triple triple = { 0xee, -1234567 };

int main(void)
{
    volatile int opaque = 1;
    int one = opaque;
    struct halves *volatile h = halves;
    struct bytes *volatile b = &bytes;
    struct middle *volatile m = &middle;
    struct triple *volatile t = &triple;

    if (h[one].a != -300) return 1;
    if (h[one].b != -20000) return 2;
    if (h[one].c != 0x8123) return 3;
    if (h[one].d != 0xfedc) return 4;
    h[one].b = 0x1234 * one;
    h[one].c = -one;
    if (h[1].a != -300 || h[1].b != 0x1234 || h[1].c != 0xffff || h[1].d != 0xfedc) return 5;
    if (h->a != 1 || h->b != 2 || h->c != 3 || h->d != 4) return 6;

    if (b->a != 0x81 || b->b != -2 || b->c != 0x83 || b->d != -4) return 7;
    b->b = 0;
    b->c += 0x7e * one;
    if (b->a != 0x81 || b->b != 0 || b->c != 1 || b->d != -4) return 8;

    if (m->b != -12345) return 9;
    m->b *= -one;
    if (m->a != 0xa1 || m->b != 12345 || m->c != 0xc3) return 10;

    if (t->b != -1234567) return 11;
    t->b = 0x7fffff * one;
    if (t->a != 0xee || t->b != 0x7fffff) return 12;
    return 0;
}
