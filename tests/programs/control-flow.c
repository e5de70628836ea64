/* Checks loops, jumps into and out of them, short circuits and the order of side effects. */
#include "check.h"

static long trace;

APART int step(int digit, int result)
{
    trace = trace * 10 + digit;
    return result;
}

static long take(void)
{
    long taken = trace;

    trace = 0;
    return taken;
}

/* A loop with two entries. */
APART int irreducible(int n, int in_the_middle)
{
    int total = 0;

    if (in_the_middle)
        goto middle;
    while (n > 0) {
        total += n;
    middle:
        total *= 2;
        n--;
    }
    return total;
}

APART int nested(int limit)
{
    int count = 0;

    for (int i = 0;; i++) {
        int j = 0;

        do {
            if (j == 1)
                continue;
            if (i + j == limit)
                goto done;
            if (j > i)
                break;
            count++;
        } while (++j < 4);
    }
done:
    return count;
}

/* Variables that trade places on each round need a parallel copy. */
APART int rotating(int a, int b, int c, int rounds)
{
    int before = 0;

    while (rounds--) {
        int kept = a;

        before = c;
        a = b, b = c, c = kept;
    }
    return before * 1000 + a * 100 + b * 10 + c;
}

int main(void)
{
    CHECK((step(1, 0) && step(2, 1)) == 0 && take() == 1);
    CHECK((step(1, 0) || (step(2, 5) && step(3, 7)) || step(4, 1)) == 1 && take() == 123);
    CHECK((!(step(1, 1) && step(2, 0)) ? step(3, 8) : step(4, 9)) == 8 && take() == 123);
    CHECK((step(1, 0), step(2, 0) ? 1 : step(3, 0) ? 2 : 3) == 3 && take() == 123);
    step(1, 1) ? (void)step(2, 0) : (void)0;
    CHECK(sizeof step(9, 0) == sizeof(int) && take() == 12);
    CHECK(irreducible(3, 0) == 34 && irreducible(3, 1) == 10 && irreducible(0, 1) == 0);
    CHECK(nested(5) == 4 && nested(0) == 0);
    CHECK(rotating(1, 2, 3, OPAQUE(int, 4)) == 3231 && rotating(1, 2, 3, OPAQUE(int, 2)) == 1312);
    return 0;
}
