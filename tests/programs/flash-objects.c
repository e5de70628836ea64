// needs: flash
/* Objects in code memory are read from there, whatever their type and however they are reached. */
#include "check.h"

struct entry { char tag; unsigned low : 3, high : 9; long value; const __flash char *name; int (*act)(int); };
struct small { char a, b; };

static int twice(int n) { return 2 * n; }

static const __flash char first[] = "first";
const __flash struct entry entries[] = {
    { 'a', 5, 300, 0x12345678, first, twice },
    { 'b', 2, 511, -2, (const __flash char[]){ "second" }, twice },
};
static const __flash struct small pairs[] = { { 1, 2 }, { 3, 4 } };
static const __flash long long wide[] = { 1, 0x1122334455667788 };
static const __flash float reals[] = { 0.5f, -3.25f };
static const __flash _Complex float roots[] = { 0, 1.5f };
static const __flash char zeros[3];
static const char elsewhere[] = "other";

APART int length(const __flash char *text)
{
    const __flash char *start = text;

    while (*text)
        text++;
    return text - start;
}

APART long by_value(struct entry copy) { return copy.value + copy.tag; }
APART struct entry returned(const __flash struct entry *from) { return *from; }

int main(void)
{
    static const __flash unsigned char local[] = { 9, 8, 7 };
    int one = OPAQUE(int, 1);
    const __flash struct entry *e = &entries[one];
    struct entry copy = entries[one - 1];
    struct small pair = pairs[one];

    CHECK(e->tag == 'b' && e->low == 2 && e->high == 511 && e->value == -2 && e->act(4) == 8);
    CHECK(length(e->name) == 6 && e->name[one] == 'e' && length(copy.name) == 5);
    CHECK(copy.tag == 'a' && copy.low == 5 && copy.high == 300 && copy.value == 0x12345678);
    CHECK(pair.a == 3 && pair.b == 4);
    CHECK(by_value(*e) == 'b' - 2 && returned(e).high == 511);
    CHECK((one ? *e : copy).tag == 'b' && (one++, *e).value == -2);
    one = OPAQUE(int, 1);
    CHECK(wide[one] == 0x1122334455667788 && reals[one] == -3.25f && __real__ roots[one] == 1.5f);
    CHECK(local[one] == 8 && zeros[one] == 0 && elsewhere[one] == 't');
    CHECK(entries[0].value == 0x12345678 && *(const volatile __flash char *)first == 'f');
    CHECK(_Generic(first, const __flash char *: 1, const char *: 0));
    return 0;
}
