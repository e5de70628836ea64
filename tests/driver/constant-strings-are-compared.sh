# Comparisons and searches of constant strings are folded, also after inlining.
cat > a.c <<'END'
#include <string.h>
int not_folded(void);
static inline __attribute__((always_inline)) int holds(const char *s, const char *high) {
    return strcmp(s, "two") == 0 && strcmp(s, "twos") < 0 && strcmp(s, "one") > 0 && strcmp(high, s) > 0
        && strncmp(s, "twig", 2) == 0 && strncmp(s, "twig", 3) > 0 && strncmp(s, "two\0x", 9) == 0
        && memcmp(high, "\377\0b", 3) < 0 && memcmp(s, high, 0) == 0
        && strchr(s, 'w') == s + 1 && strchr(s, 0) == s + 3 && !strchr(high, 'a');
}
int main(void) { return holds("two", "\377\0a") ? 0 : not_folded(); }
END
cc -Os --run a.c
