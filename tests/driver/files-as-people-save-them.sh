cat > clean.c <<'C'
#define TWICE(x) \
    (2 * (x))
/* comment */
int größe = TWICE(21);
const char *text = "one \
line";
int line = __LINE__; // end
C
cc -S clean.c
cc --emit=ir clean.c -o clean.bir
cc -S clean.bir -o from-ir.s

mark() { printf '\xef\xbb\xbf'; cat; }
crlf() { sed 's/$/\r/'; }
unfinished() { head -c -1; }
form_feeds() { sed '1s/^/\f/; $s/^/\f/'; }
latin1() { sed 's|comment|caf\xe9|; s|^bir 1$|& # caf\xe9|'; }
utf16() { iconv -f UTF-8 -t UTF-16; }
notepad() { crlf | mark | head -c -2; }
for save in mark crlf unfinished form_feeds latin1 utf16 notepad; do
    $save < clean.c > saved.c
    same "$(cat clean.s)" "$(cc -S saved.c -o - 2>&1)"
    same "$(cat clean.s)" "$(cc -S -xc - -o - <<< '#include "saved.c"' 2>&1)"
    $save < clean.bir > saved.bir
    same "$(cat from-ir.s)" "$(cc -S saved.bir -o - 2>&1)"
done

printf 'int main(void) { return sizeof "\xe9" != 2 || *"\xe9" != (char)0xe9; }' > latin.c
cc --run latin.c
iconv -f UTF-8 -t UTF-32 clean.c > wide.c
same "$(cat clean.s)" "$(cc -S wide.c -o -)"
