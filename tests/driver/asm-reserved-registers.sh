# needs: linux built-in
# Inline assembly works in position-independent code, and what it cannot have is refused.
for program in asm-system-calls asm-target-operands; do
    cc -O2 -fPIC --verify --run "$here/../programs/$program.c"
done
cc -O0 -fPIC -fno-omit-frame-pointer --run "$here/../programs/asm-system-calls.c"

case $target in
x86_64 | i386) frame=ebp stack=esp ;;
*) frame=fp stack=sp ;;
esac
refused() {
    echo "void use(void *); void f(long n) { use(__builtin_alloca(n)); $2; }" > f.c
    exits 1 "$1" cc -O2 -S f.c
}
refused "frame pointer" "__asm__(\"\" ::: \"$frame\")"
[ "$target" = sparc ] ||
    refused "frame pointer" "register long r __asm__(\"$frame\") = n; __asm__(\"\" :: \"r\"(r))"
refused "cannot be met" "register long r __asm__(\"$stack\") = n; __asm__(\"\" : \"+r\"(r))"
refused "not a register" '__asm__("" ::: "nowhere")'
refused "cannot be met" '__asm__("" :: "I"(1 << 20))'
refused "cannot be met" '__asm__("" : "=@ccc"(n))'
refused "cannot be met" 'double d; __asm__("" : "=t"(d))'
refused "modifier" '__asm__("%Y0" :: "r"(n))'
refused "cannot be met" 'register long r __asm__("nowhere"); use((void *)r)'
refused "cannot be met" "register long r __asm__(\"$stack\"); __asm__(\"nop\" : \"=r\"(r))"

# Our code keeps nothing in the upper float registers of SPARC V9.
if [ "$target" = sparc ]; then
    echo 'void f(void) { __asm__("" ::: "f32", "%f62"); }' > f.c
    cc -S f.c
fi
