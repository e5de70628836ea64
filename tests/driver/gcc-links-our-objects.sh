# needs: linux pic
# Each routine that our code calls is in libgcc or the C library, with the same convention.
cat > work.c <<'C'
#ifdef __SIZEOF_INT128__
typedef __int128 huge;
typedef unsigned __int128 uhuge;
#else
typedef long long huge;
typedef unsigned long long uhuge;
#endif
#ifdef __x86_64__
typedef _Float128 quad;
#else
typedef long double quad;
#endif
#define V(type, value) ((volatile type){ value })
#define CHECK(holds) if (!(holds)) return __LINE__;
#define CONVERTS(A, B) CHECK((B)V(A, 7) == 7 && (A)V(B, 9) == 9)
#define ORDERS(T, a, b) \
    ((V(T, a) < b) | (V(T, a) <= b) << 1 | (V(T, a) > b) << 2 | (V(T, a) >= b) << 3 | \
     (V(T, a) == b) << 4 | (V(T, a) != b) << 5)
#define REAL(T) \
    CHECK((V(T, 7) + 2 - V(T, 1)) * V(T, 3) / V(T, -16) == -1.5) \
    CHECK(ORDERS(T, 1, 2) == 35 && ORDERS(T, 2, 2) == 26 && ORDERS(T, 3, 2) == 44) \
    CHECK(ORDERS(T, __builtin_nan(""), 2) == 32) \
    CONVERTS(T, int) CONVERTS(T, unsigned) CONVERTS(T, long long) CONVERTS(T, unsigned long long) \
    CONVERTS(T, huge) CONVERTS(T, uhuge) CONVERTS(T, float) CONVERTS(T, double) CONVERTS(T, quad)
#define COMPLEX(T) CHECK(V(T _Complex, 1 + 2i) * V(T _Complex, 2i) / V(T _Complex, 2) == -2 + 1i)
#define INTEGER(T) \
    CHECK(V(T, 47) * V(T, 3) / V(T, 2) % V(T, 9) == 7 && V(T, 3) << V(int, 40) >> V(int, 39) == 6)

int work(void)
{
    REAL(float) REAL(double) REAL(long double) REAL(quad)
    COMPLEX(float) COMPLEX(double) COMPLEX(long double)
    INTEGER(long long) INTEGER(unsigned long long) INTEGER(huge) INTEGER(uhuge)
    CHECK(__builtin_popcountll(V(long long, 7)) + __builtin_ctzll(V(long long, 8)) == 6)
    static _Alignas(8) struct { _Atomic char bytes[2]; _Atomic short halves[3]; } narrow = { 1, -1, -1, 2, 3 };
    CHECK(narrow.bytes[1]++ == (char)-1 && ++narrow.halves[0] == 0 && (narrow.halves[1] ^= 7) == 5)
    CHECK(narrow.bytes[0] == 1 && narrow.bytes[1] == 0 && narrow.halves[2] == 3)
    return 0;
}
C
echo 'int work(void); int main(void) { return work(); }' > main.c
# A cross C library is not where its programs look for it, so its dynamic linker is called by hand.
run() {
    local linker=$(cc -print-file-name="$(readelf -l $1 | grep -oP 'interpreter: .*/\K[^]]*')")
    $emulator "$linker" --library-path ".:$(dirname "$linker")" $1
}
"${gcc[@]}" -c main.c
for level in -O0 -O2; do
    cc $level -c work.c
    "${gcc[@]}" -static main.o work.o -o static
    cc $level -fPIE -c work.c
    "${gcc[@]}" -Wl,-z,text main.o work.o -o pie
    cc $level -fPIC -c work.c
    "${gcc[@]}" -shared -Wl,-z,text,-z,defs work.o -o libwork.so
    "${gcc[@]}" main.o -L. -lwork -o shared
    $emulator ./static
    run ./pie
    run ./shared
done
