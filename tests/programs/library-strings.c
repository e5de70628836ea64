/* Checks string.h and ctype.h, and block moves at every alignment and overlap. */
#include <ctype.h>
#include <string.h>
#include "check.h"

#define SAME(a, b) (strcmp(a, b) == 0)

APART const char *hidden(const char *text) { return OPAQUE(__typeof__(text), text); }

APART void blocks(unsigned to, unsigned from, unsigned size)
{
    unsigned char moved[48], copied[48], set[48];

    for (unsigned i = 0; i < 48; i++)
        moved[i] = copied[i] = set[i] = i;
    memcpy(copied + to, moved + from, size);
    memmove(moved + to, moved + from, size);
    memset(set + to, 200, size);
    for (unsigned i = 0; i < 48; i++)
        CHECK(i - to < size ? moved[i] == i - to + from && set[i] == 200 : moved[i] == i && set[i] == i);
    CHECK(memcmp(moved, copied, 48) == 0);
}

APART int members(int (*belongs)(int))
{
    int count = 0;

    for (int c = -1; c < 256; c++)
        count += belongs(c) != 0;
    return count;
}

int main(void)
{
    const char *text = hidden("abracadabra");
    char buffer[24];

    for (unsigned to = 0; to <= 8; to++)
        for (unsigned from = 0; from <= 8; from += 4)
            blocks(to, from, 0), blocks(to, from, 3), blocks(from, to, 37);
    CHECK(strlen(text) == 11 && strchr(text, 'c') == text + 4 && strchr(text, 0) == text + 11 && !strchr(text, 'z'));
    CHECK(strrchr(text, 'b') == text + 8 && memchr(text, 'd', 7) == text + 6 && !memchr(text, 'd', 6));
    CHECK(strstr(text, "dab") == text + 6 && strstr(text, hidden("")) == text && !strstr(text, "brad"));
    CHECK(strspn(text, "rab") == 4 && strcspn(text, "xd") == 6 && strpbrk(text, "cr") == text + 2);
    CHECK(strcmp(text, "abs") < 0 && strcmp(text, "ab") > 0 && strcmp(hidden("\200"), "a") > 0);
    CHECK(strncmp(text, "abraX", 4) == 0 && strncmp(text, "abraX", 5) > 0 && memcmp(text, "ac", 2) < 0);
    CHECK(SAME(strncat(strcat(strcpy(buffer, text), hidden(", ")), text, 2), "abracadabra, ab"));
    CHECK(SAME(strtok(buffer, "ac"), "br") && SAME(strtok(NULL, ", "), "cadabra") && SAME(strtok(NULL, " "), "ab"));
    CHECK(!strtok(NULL, " ") && memcmp(strncpy(buffer, hidden("x"), 4), "x\0\0\0c", 5) == 0);
    CHECK(members(isalpha) == 52 && members(isdigit) == 10 && members(isxdigit) == 22 && members(isspace) == 6);
    CHECK(members(ispunct) == 32 && members(isprint) == 95 && members(iscntrl) == 33 && members(isupper) == 26);
    CHECK(toupper(*text) == 'A' && tolower('Z') == 'z' && toupper('{') == '{');
    return 0;
}
