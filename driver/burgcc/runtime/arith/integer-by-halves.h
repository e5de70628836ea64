/* Part of integer.h: multiplication, division and shifts of more than a word, from the same
 * operators on halves. A digit is half of a half, so that the product of two fits in a half. */
#define H UNSIGNED(HALF)
#define HALF_BITS (N / 2)
#define DIGIT_BITS (N / 4)
#define DIGIT_MAX (((H)1 << DIGIT_BITS) - 1)
#define HIGH(a) ((H)((a) >> HALF_BITS))
#define JOIN(high, low) ((U)(H)(high) << HALF_BITS | (H)(low))

#if MULTIPLY_BY_HALVES
U ROUTINE(mul, MODE, 3)(U a, U b)
{
    H a0 = (H)a & DIGIT_MAX, a1 = (H)a >> DIGIT_BITS;
    H b0 = (H)b & DIGIT_MAX, b1 = (H)b >> DIGIT_BITS;
    H low = a0 * b0;
    H middle = a1 * b0 + (low >> DIGIT_BITS);
    H other_middle = a0 * b1 + (middle & DIGIT_MAX);
    H high = a1 * b1 + (middle >> DIGIT_BITS) + (other_middle >> DIGIT_BITS);

    high += 1u * HIGH(a) * (H)b + 1u * (H)a * HIGH(b);
    return JOIN(high, other_middle << DIGIT_BITS | (low & DIGIT_MAX));
}
#endif

#if SHIFT_BY_HALVES
U ROUTINE(ashl, MODE, 3)(U a, int count)
{
    H high = HIGH(a), low = a;
    int rest = count & (HALF_BITS - 1);

    if (count & HALF_BITS)
        return JOIN(low << rest, 0);
    return JOIN(high << rest | low >> 1 >> (HALF_BITS - 1 - rest), low << rest);
}

U ROUTINE(lshr, MODE, 3)(U a, int count)
{
    H high = HIGH(a), low = a;
    int rest = count & (HALF_BITS - 1);

    if (count & HALF_BITS)
        return JOIN(0, high >> rest);
    return JOIN(high >> rest, low >> rest | (H)(high << 1) << (HALF_BITS - 1 - rest));
}

S ROUTINE(ashr, MODE, 3)(S a, int count)
{
    U sign = a < 0 ? -(U)1 : 0;

    return ROUTINE(lshr, MODE, 3)(a ^ sign, count) ^ sign;
}
#endif

#if DIVIDE_BY_HALVES
/* One step of long division: appends a digit to *rest, which is less than the divisor, and returns
 * a digit of the quotient. With the divisor's top bit set, the guess from its high digit is at most
 * two too large (Knuth's algorithm D). */
static H LOCAL(divide_step)(H *rest, H digit, H divisor)
{
    H high = divisor >> DIGIT_BITS, low = divisor & DIGIT_MAX;
    H guess = *rest / high;
    H left = *rest - guess * high;

    while (left <= DIGIT_MAX && (guess > DIGIT_MAX || guess * low > (left << DIGIT_BITS | digit))) {
        guess--;
        left += high;
    }
    *rest = (*rest << DIGIT_BITS | digit) - guess * divisor;
    return guess;
}

/* A quotient that is known to fit in a half. */
static H LOCAL(divide_by_half)(U a, H divisor, H *remainder)
{
    int shift = LEADING_ZEROS(HALF, divisor);
    U scaled = a << shift;
    H rest = HIGH(scaled);
    H high = LOCAL(divide_step)(&rest, (H)scaled >> DIGIT_BITS, divisor << shift);
    H low = LOCAL(divide_step)(&rest, (H)scaled & DIGIT_MAX, divisor << shift);

    *remainder = rest >> shift;
    return high << DIGIT_BITS | low;
}

U ROUTINE(udivmod, MODE, 4)(U a, U b, U *remainder)
{
    H high = 0, low, rest;

    if (b == 0)
        __builtin_trap();
    if (a < b) {
        low = 0;
    } else if (HIGH(a) == 0) {
        low = (H)a / (H)b;
        a = (H)((H)a - low * (H)b);
    } else if (HIGH(b) == 0) {
        high = HIGH(a) / (H)b;
        low = LOCAL(divide_by_half)(JOIN(HIGH(a) - high * (H)b, a), b, &rest);
        a = rest;
    } else {
        /* Dividing by the divisor's leading bits gives the quotient, or one more. */
        int shift = LEADING_ZEROS(HALF, HIGH(b));

        low = LOCAL(divide_by_half)(a >> 1, HIGH(b << shift), &rest) >> (HALF_BITS - 1 - shift);
        low--;
        a -= low * b;
        if (a >= b) {
            a -= b;
            low++;
        }
    }
    if (remainder)
        *remainder = a;
    return JOIN(high, low);
}

ALWAYS_INLINE U LOCAL(divide)(U a, U b, _Bool gives_remainder)
{
    U remainder, quotient = ROUTINE(udivmod, MODE, 4)(a, b, &remainder);

    return gives_remainder ? remainder : quotient;
}
#endif

#undef H
#undef HALF_BITS
#undef DIGIT_BITS
#undef DIGIT_MAX
#undef HIGH
#undef JOIN
