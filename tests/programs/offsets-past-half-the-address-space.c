// needs: memory(34k)
/* With 16-bit pointers, these offsets are negative if they are read as signed. */
#include <string.h>
#include "check.h"

char buffer[34000u];

APART int fixed(void)
{
    buffer[33000u] = 7;
    memset(buffer, 0, sizeof buffer);
    return buffer[33000u];
}

APART int through_pointer(char *p, size_t size)
{
    p[33000u] = 7;
    memset(p + 1, 1, size);
    return p[33000u];
}

APART int across_the_middle(char *p)
{
    p[32770u] = 7;
    memset(p + 32700, 2, 100);
    return p[32770u];
}

int main(void)
{
    CHECK(fixed() == 0);
    CHECK(through_pointer(OPAQUE(__typeof__(char *), buffer), OPAQUE(size_t, 33500u)) == 1);
    CHECK(across_the_middle(OPAQUE(__typeof__(char *), buffer)) == 2);
    return 0;
}
