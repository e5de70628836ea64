/* The rounding mode and the exception flags, for routines that compute with integers.
 *
 * Where the machine has float arithmetic of its own, they are reached through operations on floats
 * that round and raise as the operation at hand must. Elsewhere all rounds to nearest, silently. */
#ifndef BURG_ENVIRONMENT_H
#define BURG_ENVIRONMENT_H

#if defined __BURG_HARD_FLOAT__ && __DBL_HAS_INFINITY__

static inline float machine_quotient(float a, float b)
{
    volatile float dividend = a, quotient = dividend / b;

    return quotient;
}

static inline float machine_sum(float a, float b)
{
    volatile float addend = a, sum = addend + b;

    return sum;
}

/* Whether an inexact magnitude rounds up, when it lies 1, 2 or 3 quarters of a unit (standing for
 * less than a half, a half, and more) above an even or odd number. Raises inexact. */
static inline _Bool rounds_up(_Bool negative, _Bool odd, int quarters)
{
    float sign = negative ? -1 : 1, whole = sign * (0x1p23f + odd);

    return machine_sum(whole, sign * 0.25f * quarters) != whole;
}

/* Whether too large a magnitude becomes infinite, and not the largest. Raises overflow. */
static inline _Bool overflows_to_infinity(_Bool negative)
{
    float largest = negative ? -__FLT_MAX__ : __FLT_MAX__;

    return machine_sum(largest, largest) != largest;
}

/* Whether the sum of opposite numbers is the negative zero. */
static inline _Bool cancels_to_negative(void)
{
    return __builtin_signbit(machine_sum(1, -1));
}

#define RAISE_INVALID() ((void)machine_quotient(0, 0))
#define RAISE_DIVISION_BY_ZERO() ((void)machine_quotient(1, 0))
#define RAISE_UNDERFLOW() ((void)machine_quotient(__FLT_MIN__, __FLT_MAX__))
#define RAISE_INEXACT() ((void)machine_sum(1, __FLT_MIN__))

#else

#define rounds_up(negative, odd, quarters) ((quarters) + (odd) > 2)
#define overflows_to_infinity(negative) 1
#define cancels_to_negative() 0
#define RAISE_INVALID() ((void)0)
#define RAISE_DIVISION_BY_ZERO() ((void)0)
#define RAISE_UNDERFLOW() ((void)0)
#define RAISE_INEXACT() ((void)0)

#endif
#endif
