/* What alloca gives lasts until the function returns, even in a block with an array of variable length. */
#include <string.h>
#include "check.h"

APART char *fill(char *bytes, int mark) { return memset(bytes, mark, 20); }

int main(void)
{
    char *kept[6];

    for (int i = 0; i < 3; i++) {
        char outer[OPAQUE(int, 20)];
        {
            char inner[OPAQUE(int, 20)];

            fill(outer, 0), fill(inner, 0);
            kept[i] = fill(__builtin_alloca(20), i + 1);
            if (i == 1)
                continue;
        }
    }
    for (int i = 3; i < 6; i++)
        kept[i] = ({ char own[OPAQUE(int, 20)]; fill(own, 0); fill(__builtin_alloca(20), i + 1); });
    for (int i = 0; i < 6; i++)
        CHECK(kept[i][0] == i + 1 && kept[i][19] == i + 1);
    return 0;
}
