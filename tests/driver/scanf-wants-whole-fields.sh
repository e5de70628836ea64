# needs: bare
# The mere start of a field is a matching failure, as C says.
cat > fields.c <<'C'
#include <stdio.h>
int main(void)
{
    float x;
    unsigned n;
    char text[3];

    printf("%d%d%d", sscanf("infinit", "%f", &x), sscanf("100ergs", "%f", &x), sscanf("1.5e+", "%f", &x));
    printf("%d%d ", sscanf("0x", "%x", &n), sscanf("ab", "%3c", text));
    printf("%d%d%d", sscanf("100.", "%f", &x), sscanf("0z", "%x", &n), sscanf("abc", "%3c", text));
}
C
same '00000 111' "$(cc -Os --run fields.c)"
