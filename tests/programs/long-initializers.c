// needs: memory(200k)
// exceptions:
/* Long initializers are evaluated in batches, which must not show. */
#include "check.h"

#define X4(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define X1024(...) X4(X4(X4(X4(X4(__VA_ARGS__)))))

struct row { signed char small; int low : 3, high : 9; const char *name; float weight; };
#define ROWS X1024({ (signed char)-7, -2, .high = 200, "row", -1.5 }), [5].name = 0, \
    [6] = { .low = 1 }, [7].high = -3, [8 ... 9].weight = 2, [1100] = { 1, .name = "last" }

static const struct row rows[] = { ROWS };
static const short backwards[] = { [2000] = X1024(-3), [1990] = X1024(4), [0 ... 1500] = 9, 8 };
static const int folded[] = { backwards[2500], backwards[1700], rows[7].high, (int)rows[8].weight };

struct pair { int a, b; };
static struct { struct pair p; } replaced = { .p.a = 1, .p = (struct pair){ .b = 2 } };
static int from_literal = (int){ 7 } + (struct pair){ 1, 2 }.b;
static struct { int k; char *p; } from_literals = { (int){ 8 }, (char *){ "x" } };
static int *const changing = &(int){ 1 };

APART void check_rows(const struct row *r, unsigned count)
{
    CHECK(count == 1101 && r[1100].small == 1 && r[1100].name[0] == 'l' && !r[1050].name);
    CHECK(r[1023].small == -7 && r[1023].low == -2 && r[1023].high == 200 && r[1023].weight == -1.5);
    CHECK(!r[5].name && r[5].high == 200 && r[4].name[2] == 'w');
    CHECK(r[6].low == 1 && !r[6].high && !r[6].name && !r[6].weight && !r[6].small);
    CHECK(r[7].low == -2 && r[7].high == -3 && r[8].weight == 2 && r[9].weight == 2);
}

APART void automatic(int x)
{
    struct row local[] = { ROWS };
    int late[2100] = { X1024(1), 2, x, X1024(3), [0] = x + 1, [1 ... 2] = x++ };
    int early[] = { x, X1024(5) };
    const char *names[] = { X1024(__func__), X1024(__func__) };

    check_rows(local, COUNT(local));
    CHECK(late[1023] == 1 && late[1024] == 2 && late[2049] == 3 && !late[2050] && late[2] == 10);
    CHECK(late[3] == 1 && early[0] == 11 && early[1024] == 5 && names[2047] == __func__);
    local[1023].small = late[3] = late[2050] = 50;
}

int main(void)
{
    static int in_block = (int){ 7 } + 1;

    check_rows(rows, COUNT(rows));
    automatic(10);
    automatic(10);
    CHECK(COUNT(backwards) == 3024 && backwards[1500] == 9 && backwards[1501] == 8);
    CHECK(backwards[1990] == 4 && backwards[3013] == 4 && backwards[3014] == -3);
    CHECK(folded[0] == 4 && folded[1] == 0 && folded[2] == -3 && folded[3] == 2);
    CHECK(replaced.p.a == 0 && replaced.p.b == 2);
    CHECK(from_literal == 9 && from_literals.k == 8 && *from_literals.p == 'x' && in_block == 8);
    *changing = 2;
    const int seen = *changing;
    CHECK(__builtin_constant_p(seen) ? seen == 2 : (int[]){ seen }[0] == 2);
    return 0;
}
