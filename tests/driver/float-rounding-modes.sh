# needs: linux
for level in -O0 -O2; do
    cc $level --verify -frounding-math --run "$here/floats/rounding.c" -lm
    cc $level --verify -DBY_PRAGMA --run "$here/floats/rounding.c" -lm
done

# The pragma lasts to the end of its block, and only where it is off is an inexact conversion folded.
cat > scope.c <<'END'
void use(float);
void inside(void)
{
    {
#pragma STDC FENV_ACCESS ON
        use(0.1);
        { _Pragma("STDC FENV_ACCESS OFF") use(0.2); }
        use(0.3);
    }
    use(0.4);
}
float after(double x) { return x; }
END
same '0.1 0.3' "$(cc --emit=ir -o - scope.c | awk '/ strict/ { print $4 }' | xargs)"
same 3 "$(cc --emit=ir -o - scope.c | grep -c FloatCast)"

for pragma in 'FP_CONTRACT ON' 'CX_LIMITED_RANGE ON' 'FENV_ROUND FE_DYNAMIC' 'FENV_ACCESS DEFAULT'; do
    cc -Wall -Werror -fsyntax-only -xc - <<< "#pragma STDC $pragma"
done
exits 1 FE_DYNAMIC cc -fsyntax-only -xc - <<< '#pragma STDC FENV_ROUND FE_UPWARD'
exits 0 malformed cc -fsyntax-only -xc - <<< '#pragma STDC FENV_ACCESS MAYBE'
