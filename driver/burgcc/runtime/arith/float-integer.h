/* Part of float-mode.h: conversions between the float and the integers of mode INT. */

static inline F PASTE(LOCAL(from), INT)(UNSIGNED(INT) magnitude, _Bool negative)
{
    PARTS(MODE) x = { .kind = ZERO, .negative = negative };

    if (magnitude != 0) {
        int shift = LEADING_ZEROS(INT, magnitude);

        magnitude <<= shift;
        x.significand = RESIZE(INT, WORK(MODE), magnitude);
        x.exponent = BITS(INT) - 1 - shift;
        x.kind = FINITE;
    }
    return PACK(MODE)(&x);
}

F ROUTINE(float, INT, MODE)(SIGNED(INT) a)
{
    return PASTE(LOCAL(from), INT)(a < 0 ? -(UNSIGNED(INT))a : (UNSIGNED(INT))a, a < 0);
}

F ROUTINE(floatun, INT, MODE)(UNSIGNED(INT) a)
{
    return PASTE(LOCAL(from), INT)(a, 0);
}

/* A negative number wraps around, so this serves both signs. Out of range, the result is
 * unspecified. */
UNSIGNED(INT) ROUTINE(fixuns, MODE, INT)(F a)
{
    PARTS(MODE) x;

    UNPACK(MODE)(a, &x);
    if (x.kind == ZERO || x.exponent < 0)
        return 0;
    if (x.exponent >= BITS(INT))
        return TOP_BIT(INT);

    UNSIGNED(INT) magnitude = x.significand >> EXCESS(WORK(MODE), INT);

    magnitude = magnitude << EXCESS(INT, WORK(MODE)) >> (BITS(INT) - 1 - x.exponent);
    return x.negative ? -magnitude : magnitude;
}

SIGNED(INT) ROUTINE(fix, MODE, INT)(F a)
{
    return ROUTINE(fixuns, MODE, INT)(a);
}

#undef INT
