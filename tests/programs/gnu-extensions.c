// needs: computed-goto
/* Checks the GNU extensions that real programs lean on. */
#include "check.h"

#define LARGER(a, b) ({ __typeof__(a) x_ = (a); __auto_type y_ = (b); x_ > y_ ? x_ : y_; })

static int cleaned;

static void clean(int *value) { cleaned = cleaned * 10 + *value; }

APART int interpret(const char *code)
{
    static void *const handlers[] = { &&stop, &&increment, &&twice };
    int value = 0;

    goto *handlers[(int)*code++];
increment:
    value++;
    goto *handlers[(int)*code++];
twice:
    value *= 2;
    goto *handlers[(int)*code++];
stop:
    return value;
}

APART int classify(int c)
{
    switch (c) {
    case '0' ... '9': return 1;
    case 'a' ... 'z': return 2;
    default: return 0;
    }
}

APART int scopes(void)
{
    int outer __attribute__((cleanup(clean))) = 1;

    for (int i = 2;; i++) {
        int inner __attribute__((cleanup(clean))) = i;

        if (i == 3)
            return cleaned;
    }
}

int main(void)
{
    int i = 1, filled[6] = { [1 ... 4] = 7 };
    struct { int count; char rest[0]; } header;

    CHECK(LARGER(i++, 0L) == 1 && i == 2 && (i++ ?: 9) == 2 && i == 3 && (0 ?: 9) == 9);
    CHECK(filled[0] == 0 && filled[4] == 7 && filled[5] == 0 && sizeof header == sizeof(int));
    CHECK(interpret("\1\2\2\1\2") == 10 && classify('5') == 1 && classify('z') == 2 && classify('{') == 0);
    CHECK(scopes() == 2 && cleaned == 231);
    CHECK(__builtin_types_compatible_p(int, signed) && __builtin_choose_expr(0, 1.0, 2) == 2);
    CHECK(__builtin_constant_p(3 * 4) && __builtin_expect(i, 0) == 3 && (void *)filled + 1 == (char *)filled + 1);
    return 0;
}
