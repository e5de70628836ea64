/* Checks dense, sparse and wide switches, fall-through, and labels inside other statements. */
#include <limits.h>
#include "check.h"

APART int clustered(int v)
{
    switch (v) {
    case INT_MIN: return 1;
    case -3: case -1: return 2;
    case 0: return 3; case 1: return 4; case 2: return 5; case 4: return 6; case 5: return 7;
    default: return 0;
    case 1000: return 8; case 1001: return 9; case 1002: return 10; case 1003: return 11;
    case INT_MAX: return 12;
    }
}

APART int wide(unsigned long long v)
{
    switch (v) {
    case 1: return 1; case 2: return 2; case 3: return 3; case 4: return 4; case 5: return 5;
    case 0x100000001: return 6;
    case ULLONG_MAX: return 7;
    }
    return 0;
}

APART int falling(int v)
{
    int total = 0;

    switch (v) {
    case 0: total += 1;
    default: total += 10;
    case 2: total += 100; break;
    case 3:
        switch (total) { case 0: total = 5; break; }
        total++;
    }
    switch (v) {}
    return total;
}

APART void copy_unrolled(char *to, const char *from, int count)
{
    int rounds = (count + 3) / 4;

    switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3:      *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
    }
}

int main(void)
{
    static const int inputs[] = { INT_MIN, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 999, 1000, 1003, 1004, INT_MAX };
    static const int answers[] = { 1, 0, 2, 0, 2, 3, 4, 5, 0, 6, 7, 0, 0, 8, 11, 0, 12 };

    for (unsigned i = 0; i < COUNT(inputs); i++)
        CHECK(clustered(inputs[i]) == answers[i]);
    CHECK(wide(3) == 3 && wide(0x100000003) == 0 && wide(0x10003) == 0 && wide(0x100000001) == 6);
    CHECK(wide(-1) == 7 && wide(0xffffffff) == 0 && wide(0) == 0);
    CHECK(falling(0) == 111 && falling(1) == 110 && falling(2) == 100 && falling(3) == 6);
    for (int count = 1; count < 10; count++) {
        char text[12] = "";

        copy_unrolled(text, "abcdefghijk", count);
        CHECK(text[count - 1] == 'a' + count - 1 && text[count] == 0);
    }
    return 0;
}
