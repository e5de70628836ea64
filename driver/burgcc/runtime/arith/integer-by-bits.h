/* Part of integer.h: multiplication, division and shifts with no instruction for them. Where a whole
 * octet can be passed at once it is, since moving octets costs a small machine next to nothing. */

#if !MULTIPLY_BY_HALVES
/* The time goes with the length of the smaller factor. */
U ROUTINE(mul, MODE, 3)(U a, U b)
{
    U product = 0;

    if (N > 8 && a < b) {
        U smaller = a;

        a = b;
        b = smaller;
    }
    for (; b != 0; b >>= 1, a <<= 1)
        if (b & 1)
            product += a;
    return product;
}
#endif

#if !DIVIDE_BY_HALVES
/* The dividend moves up into the remainder, and the bits of the quotient take its place. */
U ROUTINE(burg_divide_, MODE, )(U a, U b, _Bool gives_remainder)
{
    U rest = 0;
    small bits = N;

    if (b == 0)
        __builtin_trap();
#if N > 8
    for (U more; bits > 8 && (more = rest << 8 | a >> (N - 8)) < b; bits -= 8) {
        rest = more;
        a <<= 8;
    }
#endif
    do {
        rest <<= 1;
        if (HAS_TOP_BIT(a))
            rest |= 1;
        a <<= 1;
        if (rest >= b) {
            rest -= b;
            a |= 1;
        }
    } while (--bits != 0);
    return gives_remainder ? rest : a;
}

ALWAYS_INLINE U LOCAL(divide)(U a, U b, _Bool gives_remainder)
{
    return ROUTINE(burg_divide_, MODE, )(a, b, gives_remainder);
}
#endif

#if N > WORD_BITS && !SHIFT_BY_HALVES
#define SHIFT(name, type, operator)                                      \
    type ROUTINE(name, MODE, 3)(type a, int count)                       \
    {                                                                    \
        small rest = count & (N - 1);                                    \
                                                                         \
        for (; rest >= 8; rest -= 8)                                     \
            a = a operator 8;                                            \
        for (; rest != 0; rest--)                                        \
            a = a operator 1;                                            \
        return a;                                                        \
    }
SHIFT(ashl, U, <<)
SHIFT(lshr, U, >>)
SHIFT(ashr, S, >>)
#undef SHIFT
#endif
