# Searches of constant strings are folded, also where the library is joined as IR: `wrong` has no definition.
cat > search.c <<'END'
#include <string.h>
void wrong(void);
static const char text[] = "a.b.c", bytes[4] = { 1, 0, 2, 0 };
int main(void) {
    char copy[4];
    if (strrchr(text, '.') != text + 3 || strrchr(text, 0) != text + 5 || strrchr(text, 'x')) wrong();
    if (memchr(bytes, 2, 4) != bytes + 2 || memchr(bytes, 2, 2)) wrong();
    if (strstr(text, "b.") != text + 2 || strstr(text, "") != text || strstr(text, "c.")) wrong();
    if (strspn(text, ".a") != 2 || strcspn(text, "c") != 4 || strcspn(text, "") != 5) wrong();
    if (strpbrk(text, "cb") != text + 2 || strpbrk(text, "x") || strcmp(text, "a.b") <= 0) wrong();
    strcpy(copy, "abc");
    return strcmp(copy, "") <= 0 || strncmp(copy, "ax", 1) || copy[3];
}
END
cc -O2 --verify --run search.c
cc -Os --verify --run search.c
