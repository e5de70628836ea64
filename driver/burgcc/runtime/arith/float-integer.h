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

/* The integer part. Out of range the conversion is invalid, and its result unspecified. */
UNSIGNED(INT) ROUTINE(burg_fix_, MODE, INT)(F a, _Bool is_signed)
{
    PARTS(MODE) x;

    UNPACK(MODE)(a, &x);
    if (x.kind == ZERO)
        return 0;
    if (x.kind == FINITE && x.exponent < 0) {
        RAISE_INEXACT();
        return 0;
    }
    if (x.kind == FINITE && x.exponent < BITS(INT)) {
        UNSIGNED(INT) magnitude = x.significand >> EXCESS(WORK(MODE), INT);

        magnitude = magnitude << EXCESS(INT, WORK(MODE)) >> (BITS(INT) - 1 - x.exponent);
        if (is_signed ? magnitude - x.negative >= TOP_BIT(INT) : x.negative)
            RAISE_INVALID();
        else if (x.exponent < P - 1 && x.significand << 1 << x.exponent != 0)
            RAISE_INEXACT();
        return x.negative ? -magnitude : magnitude;
    }
    RAISE_INVALID();
    return TOP_BIT(INT);
}

UNSIGNED(INT) ROUTINE(fixuns, MODE, INT)(F a)
{
    return ROUTINE(burg_fix_, MODE, INT)(a, 0);
}

SIGNED(INT) ROUTINE(fix, MODE, INT)(F a)
{
    return ROUTINE(burg_fix_, MODE, INT)(a, 1);
}

#undef INT
