/* Later designators override earlier ones, in static and in automatic objects alike. */
#include "check.h"

struct point { int x, y; };
struct shape {
    struct point corner[2];
    char name[6];
    union { long whole; struct { char low, high; } parts; } u;
    unsigned a : 3, b : 9, : 2, c : 4;
};

#define CASES(storage) \
    storage struct shape braces = { .corner[0].y = 5, .corner[1].x = 6, .corner[0] = { 1 } }; \
    storage struct shape keeps = { .corner[0] = { 1, 2 }, .corner[0].x = 3, 4, 5 }; \
    storage struct shape text = { .name = "hello", .name[1] = 'a' }; \
    storage struct shape shorter = { .name[4] = 'x', .name = "ab" }; \
    storage struct shape other = { .u.whole = -1, .u.parts.high = 2 }; \
    storage struct shape same = { .u.parts.high = 2, .u.parts.low = 1 }; \
    storage struct shape bits = { .c = 15, .a = 7, 300, 9, .a = 2 }; \
    storage int ranges[] = { [0 ... 5] = 1, [2 ... 3] = 2, 3 }; \
    storage struct point rows[4] = { [1].y = 9, [0 ... 2] = { 7 }, [1 ... 3].x = 8, 4 }; \
    storage char elided[][2][2] = { 1, 2, 3, 4, { 5 }, "6" }; \
    CHECK(braces.corner[0].x == 1 && braces.corner[0].y == 0 && braces.corner[1].x == 6); \
    CHECK(keeps.corner[0].x == 3 && keeps.corner[0].y == 4 && keeps.corner[1].x == 5); \
    CHECK(text.name[0] == 'h' && text.name[1] == 'a' && text.name[4] == 'o'); \
    CHECK(shorter.name[1] == 'b' && shorter.name[4] == 0); \
    CHECK(other.u.parts.low == 0 && other.u.parts.high == 2); \
    CHECK(same.u.parts.low == 1 && same.u.parts.high == 2); \
    CHECK(bits.a == 2 && bits.b == 300 && bits.c == 9); \
    CHECK(COUNT(ranges) == 6 && ranges[1] == 1 && ranges[3] == 2 && ranges[4] == 3 && ranges[5] == 1); \
    CHECK(rows[0].x == 7 && rows[1].x == 8 && rows[1].y == 0 && rows[3].y == 4); \
    CHECK(COUNT(elided) == 3 && elided[0][1][1] == 4 && elided[1][0][0] == 5 && elided[2][0][0] == '6');

static void in_static_storage(void) { CASES(static) }
static void in_automatic_storage(void) { CASES() }

static struct { int count; short tail[]; } flexible = { 2, { 3, 4 } };
static int after_flexible = 5;
static const int base = 6;
static int from_const = base + "ab"[1];
static struct point from_literal = (struct point){ .y = 2 };
static int *into_literal = (int[]){ 1, 2, 3 } + 2;

int main(void)
{
    int calls = 0;
    int once[4] = { [0 ... 3] = ++calls };

    in_static_storage();
    in_automatic_storage();
    CHECK(calls == 1 && once[0] == 1 && once[3] == 1);
    CHECK(flexible.tail[1] == 4 && after_flexible == 5);
    CHECK(from_const == 6 + 'b' && from_literal.y == 2 && *into_literal == 3);
    return 0;
}
