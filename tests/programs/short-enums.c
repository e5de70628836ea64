// flags: -fshort-enums
// needs: byte8
#include "check.h"

enum tiny { A, B = 255 };
enum negative { C = -128, D = 127 };
enum medium { E = 256 };
enum both { F = -1, G = 128 };
enum large { H = 65536 };

int main(void)
{
    CHECK(sizeof(enum tiny) == 1 && sizeof(enum negative) == 1 && sizeof A == sizeof(int));
    CHECK(sizeof(enum medium) == 2 && sizeof(enum both) == 2 && sizeof(enum large) == 4);
    CHECK(OPAQUE(enum tiny, B) == 255 && OPAQUE(enum negative, C) == -128);
    return 0;
}
