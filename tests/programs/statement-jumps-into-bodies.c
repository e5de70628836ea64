// needs: computed-goto
/* Jumps into loops and dead branches, out of expressions, and through label addresses. */
#include "check.h"

APART int unrolled(int count)
{
    int rounds = (count + 2) / 3, total = 0;

    switch (count % 3) {
        total = 100;
    case 0: do { total++;
    case 2:      total++;
    case 1:      total++;
            } while (--rounds > 0);
    }
    return total;
}

APART int into_dead_code(int n)
{
    goto inside;
    if (0) {
        while (n < 10) {
            n *= 2;
        inside: __attribute__((unused))
            n = n + 1;
        }
    } else {
        n = -1;
    }
    return n;
}

APART int out_of_expression(int n)
{
    for (int i = 0; i < 5; i++)
        n += 1 + ({ if (i == 1) continue; if (i == 3) break; if (n < 0) return 0; i; });
    return n;
}

#define SIGN(x) ({ __label__ done; int sign = 0; if (!(x)) goto done; sign = (x) < 0 ? -1 : 1; done: sign; })

APART int threaded(const char *code)
{
    static const int offsets[] = { &&add - &&add, &&twice - &&add, &&stop - &&add };
    int value = 0;

#define NEXT goto *(&&add + offsets[*code++ - '0'])
    NEXT;
add: value++; NEXT;
twice: value *= 2; NEXT;
stop: return value;
}

APART int range(int n) { switch (n) { case -3 ... 2: return 1; case 4 ... 9: return 2; } return 0; }

int main(void)
{
    CHECK(unrolled(7) == 7 && unrolled(6) == 6 && into_dead_code(1) == 11);
    CHECK(out_of_expression(0) == 4 && out_of_expression(-9) == 0);
    CHECK(SIGN(OPAQUE(int, -4)) + SIGN(0) == -1 && threaded("001012") == 10);
    CHECK(range(-4) == 0 && range(-1) == 1 && range(0) == 1 && range(3) == 0 && range(9) == 2);
    return 0;
}
