# needs: linux
echo 'int zero = 0; static int table[9] = {0}; int *use(void) { return table; }' > zeros.c
kinds() { cc -c "$@" zeros.c; nm zeros.o | awk '$3 == "zero" || $3 == "table" { printf "%s", $2 }'; }
same bB "$(kinds)"
same dD "$(kinds -fno-zero-initialized-in-bss)"
same dD "$(kinds -fno-zero-initialized-in-bss -O2 -fdata-sections)"
