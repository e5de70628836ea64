# A flag that changes meaning is obeyed or refused, or at least says that it has no effect.
echo 'int main(void) { return 0; }' > a.c
check() { cc -fsyntax-only "$@" a.c; }
for flag in -fstack-clash-protection -fno-toplevel-reorder -fno-unit-at-a-time -fdiagnostics-format=json; do
    exits 0 "warning: '$flag' is not supported, and has no effect [-Wignored-flag]" check $flag
    exits 1 "error: '$flag' is not supported" check $flag -Werror
done
exits 1 '[-Werror=ignored-flag]' check -Werror=ignored-flag -fcf-protection
exits 0 warning check -Werror -Wno-error=ignored-flag -fcf-protection
same '' "$(check -Werror -Wno-ignored-flag -fcf-protection 2>&1)"
same '' "$(check -fcf-protection -fcf-protection=none -fstack-protector-all -fno-stack-protector 2>&1)"
exits 1 'not supported on pdp11' check --target=pdp11 -fno-leading-underscore

echo 'int abs(int); int f(void) { return abs(-3); }' > abs.c
has 'Call @abs' "$(cc -O2 --emit=ir -fno-builtin-abs -fbuiltin abs.c)"

echo 'int f(void) { return undeclared(); }' > implicit.c
exits 1 error cc -c -Werror-implicit-function-declaration implicit.c

for flag in -Ttext=0x100 -Wl,--wrap=main -Wa,--defsym,x=1 -r; do
    exits 1 "without 'as' and 'ld'" cc --interpret $flag a.c
done
cc --interpret -lm -s -Wl,--gc-sections a.c

echo '#define X 7' > x.h
same 7 "$(cc -E -P -Xpreprocessor -include -Xpreprocessor x.h - <<< X | xargs)"
cc -c -Wp,-DX,-MMD,rule a.c
same 'a.o: a.c' "$(cat rule)"

echo 'static const char revision[] = "kept";' > constant.c
has kept "$(cc -S -o - -fkeep-static-consts constant.c)"

echo 'extern char origin[]; int main(void) { char *p = origin; return (origin != 0) + 2 * (p != 0); }' > origin.c
cc --run -O2 -fno-pic -fno-delete-null-pointer-checks -Wl,--defsym,origin=0 origin.c
