# The same bytes come out of a link whatever state the runtime's cache is in.
export XDG_CACHE_HOME=$PWD/cache
echo 'volatile __int128 a = 100, b = 7; int main(void) { return a / b != 14; }' > needy.c
echo 'int main(void) { return 0; }' > plain.c
cc --target=x86_64 -c needy.c plain.c
link() { cc --target=x86_64 "$@"; }
again() { link "$@" needy.o -o again; cmp cold again; }

link plain.o -o plain-cold
link -Wl,--unresolved-symbols=ignore-all needy.o -o cold
./cold
again
link plain.o -o plain-warm
cmp plain-cold plain-warm

archive=$(find cache -name '*.a')
cp $archive intact
truncate -s 3000 $archive
again
sed -i 's/__divti3/__divti4/g' $archive
again
cmp intact $archive

# It goes just before the linker starts.
mkdir tools
printf '#!/bin/sh\nrm -rf cache; exec ld "$@"\n' > tools/x86_64-linux-gnu-ld
chmod +x tools/*
again -B tools

link needy.o -o other & again
wait $!
cmp cold other
XDG_CACHE_HOME=/dev/null/unusable again

# The linker is heard once, however often it runs.
same 1 "$(link needy.o -Wl,-M | grep -c '^Memory Configuration')"
same 1 "$(link plain.o -Wl,-M | grep -c '^Memory Configuration')"
