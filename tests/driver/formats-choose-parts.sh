# needs: bare
# printf and scanf have only the parts that a program's formats need, and never too few.
run() { printf '#include <stdarg.h>\n#include <stdio.h>\n%s\n' "$1" > main.c; cc -Os -w --run main.c "${@:2}"; }

same '[a=-7 00ff] [  b|c  |%]' "$(run 'int main(void) { printf("[%s=%d %04x] [%3c|%-3s|%%]", "a", -7, 255, 98, "c"); }')"
same '4000000000 -1.50 11' "$(run 'int main(void) { char s[20]; int n = sprintf(s, "%lu ", 4000000000); printf("%s%.2f %d", s, -1.5, n); }')"

# Formats that arrive by a choice, a table or a parameter, and a call through a pointer.
same '17 A 1e+03' "$(run '
    volatile int one = 1;
    static __attribute__((noinline)) void say(const char *f, ...) { va_list l; va_start(l, f); vprintf(f, l); }
    static const char *const table[] = { "%d", " %X " };
    int main(void) { printf(one ? "%o" : "%d", 15); printf(table[one], 10); say("%.0e", 1e3); }')"
same '1 +0x1p+0' "$(run 'int (*volatile p)(const char *, ...) = printf; int main(void) { printf("%d", 1); p(" %+a", 1.0); }')"
same 'ff' "$(run 'char f[] = "%d"; int main(void) { f[1] = 120; printf(f, 255); }')"

# A program's own member of the family, beside the library's others.
cat > own.c <<'C'
#include <stdarg.h>
#include <stdio.h>
int printf(const char *format, ...)
{
    char text[20];
    va_list list;
    va_start(list, format);
    vsnprintf(text, sizeof text, format, list);
    return fprintf(stdout, "<%s>", text);
}
C
same '<plain><-5>' "$(run 'int main(void) { printf("plain"); printf("%lld", -5LL); }' own.c)"
