echo 'A B C' > text.c
expand() { cc -E -P "$@" text.c | tr -d '\n'; }
printf '%s\r\n' "-DA='1 + 2'" '"-DB=\"b\""' "-DC='c\\'d\\''" > flags
same "1 + 2 \"b\" c'd'" "$(expand @flags)"
{ printf '\357\273\277'; cat flags; } > marked
same "$(expand @flags)" "$(expand @marked)"
iconv -t UTF-16 flags > wide
exits 1 UTF-16 expand @wide
