// needs: memory(400k)
/* Checks a dense switch whose cases lie further from it than 16 bits can say. */
#include "check.h"

static volatile long sink[2];

#define X4(s) s s s s
#define PAD X4(X4(X4(X4(X4(sink[1] = 0x12345678;)))))

APART int pick(int n)
{
    switch (n) {
    case 0: PAD return sink[0] + 10;
    case 1: PAD sink[0] = 1; return 11;
    case 2: PAD sink[0] = 2; return 12;
    case 3: PAD sink[0] = 3; return 13;
    case 4: PAD sink[0] = 4; return 14;
    case 5: PAD sink[0] = 5; return 15;
    }
    return 16;
}

int main(void)
{
    for (int n = 0; n <= 6; n++)
        CHECK(pick(n) == 10 + n);
    return 0;
}
