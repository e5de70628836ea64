# A line that starts with a macro call starts where the call does.
cat > t.c <<'END'
#define SECOND(a, b) b
#define OUTER(x) SECOND(0, x)
#define EMPTY
SECOND(ignored, int) a;
  OUTER(
    long) b;
EMPTY
char c;
SECOND(0, #) define x
END
same $'int a;\n  long b;\nchar c;\n # define x' "$(cc -E -P t.c)"

# No search led to the main file, so there the next header is the first.
: > near.h
printf '#if __has_include_next("near.h")\n#include_next "near.h"\nfound\n#endif\n' > f.c
same found "$(cc -w -E -P f.c)"

# A preprocessing number goes on through all that an identifier may hold.
printf '#define JOIN(a, b) a##b\n#define s no\nJOIN(t_, 5µs) JOIN(t_, 5\\u00b5s) JOIN(t_, 5$s) 5µs\n' > n.c
same 't_5µs t_5µs t_5$s 5µs' "$(cc -E -P n.c)"

# The bytes of names and values that are not UTF-8 are kept.
odd=$(printf 'caf\351')
printf '#line 1 "caf\\351/a.c"\n__FILE__\n' > l.c
has "# 1 \"$odd/a.c\""$'\n'"\"$odd/a.c\"" "$(cc -E l.c)"
mkdir "$odd"
echo 'const char *a = __FILE__, *b = __builtin_FILE();' > "$odd/x.h"
printf '#include "%s/x.h"\nint main(void) { return a[3] != b[3] || a[3] != (char)0351; }\n' "$odd" > m.c
cc --run m.c
