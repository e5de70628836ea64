/* Part of float-mode.h: the square root by the schoolbook method, in which each two bits of the
 * radicand give a bit of the root. */

F ROUTINE(sqrt, MODE, 2)(F a)
{
    PARTS(MODE) x;

    UNPACK(MODE)(a, &x);
    if (x.negative && (x.kind == FINITE || x.kind == INFINITE))
        return LOCAL(invalid)();
    if (x.kind != FINITE)
        return PACK(MODE)(&x);

    int odd = x.exponent & 1;
    U radicand = x.significand >> !odd, root = 0, rest = 0;

    for (int bits = 0; bits <= P; bits++, radicand <<= 2) {
        U trial = root << 2 | 1;

        rest = rest << 2 | radicand >> (N - 2);
        root = root << 1 | (rest >= trial);
        rest -= rest >= trial ? trial : 0;
    }
    x.significand = root << (N - 1 - P) | (rest != 0);
    x.exponent = (x.exponent - odd) / 2;
    return PACK(MODE)(&x);
}
