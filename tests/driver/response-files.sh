echo 'A B C' > text.c
expand() { cc -E -P "$@" text.c | tr -d '\n'; }
printf '%s\r\n' "-DA='1 + 2'" '"-DB=\"b\""' "-DC='c\\'d\\''" > flags
same "1 + 2 \"b\" c'd'" "$(expand @flags)"
{ printf '\357\273\277'; cat flags; } > marked
same "$(expand @flags)" "$(expand @marked)"
for encoding in UTF-16 UTF-16BE UTF-32; do
    iconv -t $encoding flags > wide
    same "$(expand @flags)" "$(expand @wide)"
done
printf -- '-DA=\0\0\0' > binary
exits 1 'null bytes' expand @binary
