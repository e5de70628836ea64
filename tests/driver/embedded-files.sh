# A long #embed is held as one token, which must mean what its numbers do in any place.
for ((i = 0; i < 300; i++)); do printf "\\$(printf %o $((i * 7 % 256)))"; done > blob
cat > t.c <<'END'
#define FIRST(a, b, ...) b
const unsigned char bytes[] = {
#embed "blob" suffix(, 1)
};
struct { char head[100]; short middle; signed char rows[2][50]; double tail[99]; } mixed = {
#embed "blob"
};
int sum(int first, ...) {
    __builtin_va_list list;
    __builtin_va_start(list, first);
    for (int i = 1; i < 100; i++) first += __builtin_va_arg(list, int) == bytes[i];
    return first;
}
int main(int one, char **arguments) {
    char local[400] = { 9, [3] =
#embed "blob"
    , one, [10] = 2 };
    char after[] = { one,
#embed "blob" limit(200)
    };
    int last = (
#embed "blob"
    ), second = FIRST(
#embed "blob"
    ), count = sum(
#embed "blob" limit(100)
    );
    for (int i = 0; i < 300; i++) {
        int seen = i < 100 ? mixed.head[i] : i == 100 ? mixed.middle
            : i < 201 ? mixed.rows[(i - 101) / 50][(i - 101) % 50] : mixed.tail[i - 201];
        if (bytes[i] != i * 7 % 256 || (seen & 255) != bytes[i]) return 1;
        if (local[3 + i] != (i == 7 ? 2 : (char)bytes[i])) return 2;
        if (i < 200 && after[1 + i] != (char)bytes[i]) return 3;
    }
    if (sizeof bytes != 301 || bytes[300] != 1 || sizeof after != 201) return 4;
    return local[0] != 9 || local[303] != 1 || local[399] || last != bytes[299] || second != 7 || count != 99;
}
END
cc -w --run t.c
cc -E t.c > t.i
cc -w --run t.i
exits 0 'excess element' cc -c -xc - <<< $'char a[80] = {\n#embed "blob"\n};'
