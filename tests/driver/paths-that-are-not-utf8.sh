d=$'caf\351'
mkdir -p "$d/$d" "$d/tmp"
export TMPDIR=$PWD/$d/tmp XDG_CACHE_HOME=$PWD/$d/cache
echo 'int puts(const char *), seven(void);' > "$d/near.h"
echo 'static const char *far = __FILE__;' > "$d/$d/$d.h"
printf '#include "near.h"\n#include <%s.h>\n' "$d" > "$d/$d.c"
echo 'volatile __int128 n = 7; int main(void) { puts(__FILE__), puts(far), puts(S); return n / seven(); }' >> "$d/$d.c"
echo 'int seven(void) { return 7; }' | cc -c -xc - -o "$d/seven.o"
ar rc "$d/lib$d.a" "$d/seven.o"
printf '%s\n' "-I$d/$d" "-DS='\"$d\"'" > "$d/flags"

cc -g -MMD "@$d/flags" "$d/$d.c" -L"$d" -l"$d" -o "$d/$d.out"
exits 1 "$d/$d.c"$'\n'"$d/$d/$d.h"$'\n'"$d" "$d/$d.out"
same "$d/$d.out: $d/$d.c $d/near.h $d/$d/$d.h" "$(cat "$d/$d.d")"
has "$d/$d.c" "$(readelf --debug-dump=info "$d/$d.out")"
has "$d.c" "$(readelf --debug-dump=rawline "$d/$d.out")"

cc -c "@$d/flags" "$d/$d.c"
test -s "$d.o"
exits 1 "new$d.c" cc --run "@$d/flags" "$d/$d.c" "$d/seven.o" "-ffile-prefix-map=$d/=new"
same "$d" "$(cc --sysroot="$d" -print-sysroot)"
