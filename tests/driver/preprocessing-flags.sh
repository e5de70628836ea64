mkdir quote user system 'odd "dir"'
echo quote > quote/h.h; echo user > user/h.h; echo system > system/h.h
printf '#include "h.h"\n#include <h.h>\n' > a.c
same 'quote user' "$(cc -E -P -isystem system -Iuser -iquote quote a.c | xargs)"
same 'system system' "$(cc -E -P -isystem system a.c | xargs)"
has '# 1 "system/h.h" 1 3' "$(cc -E -isystem system a.c)"
exits 1 "'stddef.h' file not found" cc -E -nostdinc - <<< '#include <stddef.h>'

echo '#define FORCED forced' > forced.h
echo "-DA -D 'B=two words' -DC -UC '-DF(x)=[x]' -include forced.h" > flags
same '1 two words C [3] forced' "$(cc -E -P @flags - <<< 'A B C F(3) FORCED')"
has '#define F(x) [x]' "$(cc -dM -E @flags -xc /dev/null)"
same '199901L linux' "$(cc -E -P -std=c99 - <<< '__STDC_VERSION__ linux')"
same '"Jan  2 1970"' "$(SOURCE_DATE_EPOCH=86400 cc -E -P - <<< __DATE__)"

echo __FILE__ > 'odd "dir"/f.c'
same '"odd \"dir\"/f.c"' "$(cc -E -P 'odd "dir"/f.c')"

echo '#include "self.c"' > self.c
exits 1 'nested more than 200 deep' cc -E self.c

same '1 linux __GNUC__' "$(cc -E -P -undef - <<< '__STDC__ linux __GNUC__')"
