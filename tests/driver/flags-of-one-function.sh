# A flag that changes what a function means is obeyed or refused.
function_with() { echo "__attribute__(($1)) int f(int x) { return x + 1 > x; }"; }
for flag in '"trapv"' '"O2,-frounding-math"' '"O2", "short-enums"'; do
    exits 1 'not supported for single functions' cc -c -xc - <<< "$(function_with "optimize($flag)")"
done
exits 1 'not supported' cc -c -xc - <<< "$(function_with 'target("avx,general-regs-only")')"
cc -Werror -frounding-math -c -xc - <<< "$(function_with 'target("avx2"), optimize("rounding-math", 3)')"
for flag in '"-fwrapv"' '"O3,no-strict-overflow"' 0; do
    function_with "optimize($flag), noinline" > t.c
    echo 'int main(void) { return f(__INT_MAX__); }' >> t.c
    cc -O2 --run t.c
done

# The pragmas say the same of the functions after them.
cat > p.c <<'END'
#pragma GCC push_options
#pragma GCC optimize ("O2", "-fwrapv")
#pragma GCC push_options
#pragma GCC reset_options
#pragma GCC pop_options
#pragma GCC target "avx2"
__attribute__((noinline)) int f(int x) { return x + 1 > x; }
typedef int callback(int);
int declared(int);
#pragma GCC pop_options
__attribute__((noinline)) int declared(int x) { return x + 1 > x; }
int main(void) { return f(__INT_MAX__) + declared(__INT_MAX__); }
END
cc -O2 -Wall -Werror --run p.c
for pragma in 'GCC optimize "trapv"' 'GCC target("general-regs-only")' 'scalar_storage_order big-endian'; do
    exits 1 'not supported' cc -c -xc - <<< "#pragma $pragma"
done
exits 0 "unknown pragma 'GCC other'" cc -Wall -c -xc - <<< '#pragma GCC other'
