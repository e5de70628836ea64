/* Checks member offsets, unions, flexible arrays, alignment, packing and copies. */
#include <stddef.h>
#include <stdint.h>
#include "check.h"

struct padded { char tag; long value; short tail; };
struct __attribute__((packed)) packed { char tag; long value; long long wide; short tail; };
struct flexible { short count; long items[]; };
struct node { struct node *next; union { long whole; struct { char first, second; }; }; };

static _Alignas(32) char aligned_static[3];

APART long long read_packed(const struct packed *p) { return p->value + p->wide + p->tail; }
APART int is_aligned(const void *p, unsigned alignment) { return (uintptr_t)p % alignment == 0; }

int main(void)
{
    struct packed list[2] = { { 1, 2, 3, 4 }, { 5, -70000, 1LL << 40, 8 } };
    union { struct flexible head; long room[6]; } storage;
    struct node last = { NULL, { 7 } }, first = { &last, { .first = 1, .second = 2 } };
    struct { struct padded rows[3]; } table = { { [2] = { 'x', 9, 10 } } }, copy;
    _Alignas(max_align_t) char aligned_local = 0;

    CHECK(offsetof(struct padded, value) == _Alignof(long) && sizeof(struct padded) % _Alignof(long) == 0);
    CHECK(sizeof(struct packed) == 1 + sizeof(long) + sizeof(long long) + sizeof(short));
    list[1].value += list[0].wide;
    list[0] = list[1];
    CHECK(read_packed(list) == (1LL << 40) - 69989 && read_packed(list + 1) == read_packed(list));
    CHECK(sizeof(struct flexible) == offsetof(struct flexible, items));
    for (int i = 0; i < 4; i++)
        storage.head.items[i] = i * 100000L;
    CHECK(storage.head.items[3] == 300000);
    CHECK(first.next->whole == 7 && first.second == 2 && (void *)&first.first == &first.whole);
    copy = table;
    copy.rows[0] = copy.rows[2];
    copy = *OPAQUE(__typeof__(&copy), &copy);
    CHECK(copy.rows[0].tail == 10 && copy.rows[1].value == 0 && table.rows[0].tag == 0);
    CHECK(is_aligned(aligned_static, 32) && is_aligned(&aligned_local, _Alignof(max_align_t)));
    return 0;
}
