# needs: linux dwarf tls
# A thread-local variable is described at the offset that the linker has given it.
echo '__thread int a = 1, b = 2, c = 3; int main(void) { return a + b + c; }' > own.c
cc -g own.c -o own
offset=$(readelf -sW own | awk '$4 == "TLS" && $8 == "c" { print $2 }')
described=$(readelf -wi own | sed -n 's/.*DW_OP_const[48]u: \([0-9]*\);.*/\1/p' | sort -n | tail -1)
same $((0x$offset)) "$described"

# A file without a name leaves the line table whole.
printf '#line 5 ""\nint main(void) { return 0; }\n' > unnamed.c
cc -g unnamed.c -o unnamed
same '' "$(readelf -wl unnamed 2>&1 > /dev/null)"
