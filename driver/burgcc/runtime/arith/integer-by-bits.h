/* Part of integer.h: multiplication and division of a word, a bit at a time. */

U ROUTINE(mul, MODE, 3)(U a, U b)
{
    U product = 0;
    U larger = a < b ? b : a;

    for (U smaller = a < b ? a : b; smaller != 0; smaller >>= 1, larger <<= 1)
        if (smaller & 1)
            product += larger;
    return product;
}

U ROUTINE(udivmod, MODE, 4)(U a, U b, U *remainder)
{
    U quotient = 0, bit = 1;

    if (b == 0)
        __builtin_trap();
    for (U half_of_a = a >> 1; b <= half_of_a; b <<= 1)
        bit <<= 1;
    for (; bit != 0; bit >>= 1, b >>= 1) {
        if (a >= b) {
            a -= b;
            quotient |= bit;
        }
    }
    if (remainder)
        *remainder = a;
    return quotient;
}
