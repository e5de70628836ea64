/* Part of float-mode.h: the square root by the schoolbook method, a bit at a time. */

F ROUTINE(sqrt, MODE, 2)(F a)
{
    PARTS(MODE) x;

    UNPACK(MODE)(a, &x);
    if (x.negative && (x.kind == FINITE || x.kind == INFINITE))
        return LOCAL(invalid)();
    if (x.kind != FINITE)
        return PACK(MODE)(&x);

    /* The radicand lies from 1 to 4, and the root gets one bit more than is kept. */
    U rest = x.significand >> (N - P - 1), twice_root = 0;

    if (x.exponent & 1)
        rest <<= 1;
    for (U bit = (U)1 << P; bit != 0; bit >>= 1, rest <<= 1) {
        U trial = twice_root | bit;

        if (rest >= trial) {
            rest -= trial;
            twice_root = trial + bit;
        }
    }
    x.significand = twice_root << (N - P - 2) | (rest != 0);
    x.exponent >>= 1;
    return PACK(MODE)(&x);
}
