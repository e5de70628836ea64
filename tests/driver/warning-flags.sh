echo '#warning inner' > inner.h
printf '\n#include <inner.h>\nint x;\n' > a.c
check() { cc -fsyntax-only "$@" a.c; }
exits 0 $'In file included from a.c:2:\n./inner.h:1:2: warning: #warning inner [-Wcpp]' check -I.
exits 1 '[-Werror=cpp]' check -I. -Werror
exits 0 'warning' check -I. -Werror -Wno-error=cpp
exits 0 $'\e[1;35mwarning' check -I. -fdiagnostics-color=always
same '' "$(check -I. -Werror -Wno-cpp 2>&1; check -I. -w 2>&1; check -isystem . -Werror 2>&1)"

cat > a.c <<'C'
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wcpp"
#warning hidden
#pragma GCC diagnostic pop
#warning shown
int x;
C
same 'a.c:5:2:' "$(check 2>&1 | grep -o '^a.c:[0-9:]*')"

# Preprocessed text keeps the original places.
printf '#include <stddef.h>\n\nint f(void) { return absent; }\n' > b.c
cc -E b.c -o b.i
exits 1 'b.c:3:22: error' cc -c b.i
