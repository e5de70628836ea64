/* The common transcendental functions of a float, by integer arithmetic alone. Each is a polynomial in
 * a fraction of 32 bits, eight more than the result has, whose coefficients interpolate the function at
 * Chebyshev's points. Beyond fractions, numbers are `parts` with all 32 bits in use. */
#include "math-errors.h"
#include "real.h"

#ifdef SINGLE

typedef PARTS(sf) parts;
typedef unsigned_si fraction;
#define TOP TOP_BIT(si)

#ifdef __FLASH
#define TABLE const __flash
#else
#define TABLE const
#endif

/* The product of two fractions, rounded down. */
fraction __burg_single_product(fraction a, fraction b)
{
#if WORD_BITS >= 32 && MULTIPLIES
    return (unsigned_di)a * b >> 32;
#elif MULTIPLIES
    unsigned_hi a0 = a, a1 = a >> 16, b0 = b, b1 = b >> 16;
    fraction middle = (fraction)a1 * b0 + ((fraction)a0 * b0 >> 16);
    fraction other_middle = (fraction)a0 * b1 + (unsigned_hi)middle;

    return (fraction)a1 * b1 + (middle >> 16) + (other_middle >> 16);
#else
    fraction sum = 0;

    for (small bits = 32; bits != 0; bits--, b >>= 1)
        sum = b & 1 && (sum += a) < a ? sum >> 1 | TOP : sum >> 1;
    return sum;
#endif
}
#define product __burg_single_product

/* The coefficients come highest first, and end in a zero. With `alternates`, so do their signs. */
fraction __burg_single_polynomial(fraction x, TABLE fraction *coefficients, _Bool alternates)
{
    fraction sum = *coefficients++;

    while (*coefficients != 0) {
        sum = product(sum, x);
        sum = *coefficients++ + (alternates ? -sum : sum);
    }
    return sum;
}
#define polynomial __burg_single_polynomial

/* Gives x a significand whose top bit need not be set. */
void __burg_single_set(parts *x, fraction significand)
{
    int exponent = x->exponent;

    x->kind = significand != 0 ? FINITE : ZERO;
    for (; significand != 0 && !HAS_TOP_BIT(significand); exponent--)
        significand <<= 1;
    x->significand = significand;
    x->exponent = exponent;
}
#define set __burg_single_set

ALWAYS_INLINE void scale(parts *x, fraction factor)
{
    set(x, product(x->significand, factor));
}

/* The magnitude of a number below 1. */
fraction __burg_single_fraction(const parts *x)
{
    return x->exponent < -32 ? 0 : x->significand >> (-1 - x->exponent);
}
#define as_fraction __burg_single_fraction

void __burg_single_divide(parts *x, const parts *y)
{
    fraction rest = x->significand >> 1, divisor = y->significand >> 1, quotient = 0;

    for (small bits = 32; bits != 0; bits--, rest <<= 1) {
        quotient <<= 1;
        if (rest >= divisor) {
            rest -= divisor;
            quotient |= 1;
        }
    }
    x->exponent -= y->exponent;
    set(x, quotient);
}
#define divide __burg_single_divide

/* The fraction of a turn in an angle, to 64 bits: an octet at a time of its product with 1 / 2pi. */
ALWAYS_INLINE fraction turns(const parts *x, fraction *low)
{
    static TABLE unsigned char reciprocal[] = {
        0x28, 0xbe, 0x60, 0xdb, 0x93, 0x91, 0x05, 0x4a, 0x7f, 0x09, 0xd5, 0xf4, 0x7d,
        0x4d, 0x37, 0x70, 0x36, 0xd8, 0xa5, 0x66, 0x4f, 0x10, 0xe4, 0x10, 0x7f,
    };
    fraction octets = x->significand >> (7 - (x->exponent & 7)), high = 0, column = 0;
    small last = (x->exponent + 128) >> 3;

    *low = 0;
    for (small place = last + 9; place != last; column >>= 8) {
        small index = --place - 19;

        for (fraction rest = octets; rest != 0; rest >>= 8, index++)
            if ((index & 0xff) < sizeof reciprocal)
                column += (unsigned)(rest & 0xff) * reciprocal[index & 0xff];
        *low = *low >> 8 | high << 24;
        high = high >> 8 | column << 24;
    }
    return high;
}

/* The sine of an angle plus a number of right angles, at most one. */
single __burg_single_sine(single a, small quarters)
{
    /* Of u squared: sin(u pi/4) / u, and (1 - cos(u pi/4)) / u^2. */
    static TABLE fraction sine[] = { 0x00025b37, 0x00a32f62, 0x14abbb99, 0xc90fda98, 0 };
    static TABLE fraction cosine[] = { 0x00003b6d, 0x00155cb9, 0x040f07a8, 0x4ef4f326, 0 };
    parts x;

    UNPACK(sf)(a, &x);
    if (x.kind >= INFINITE)
        return x.kind == INFINITE ? DOMAIN_ERROR : a;
    if (x.kind == ZERO || x.exponent < -13)
        return quarters ? 1 : a;

    fraction low, high = turns(&x, &low);
    small eighths = (small)(high >> 24 >> 5) + quarters * 2;

    x.negative = (x.negative && !quarters) != ((eighths & 4) != 0);
    if (eighths & 1) {
        high = ~high;
        low = ~low;
    }
    /* What lies beyond the eighths is the distance to the nearest right angle. */
    for (x.exponent = 2; x.exponent >= 0 || !HAS_TOP_BIT(high); x.exponent--) {
        high = HAS_TOP_BIT(low) ? high << 1 | 1 : high << 1;
        low <<= 1;
    }
    x.significand = high;

    fraction u = as_fraction(&x), square = product(u, u);

    if ((eighths + 1) & 2) {
        x.exponent = -1;
        set(&x, ~product(square, polynomial(square, cosine, 1)));
    } else {
        scale(&x, polynomial(square, sine, 1));
    }
    return PACK(sf)(&x);
}

single SINGLE(sin)(single a) { return __burg_single_sine(a, 0); }
single SINGLE(cos)(single a) { return __burg_single_sine(a, 1); }
single SINGLE(tan)(single a) { return __burg_single_sine(a, 0) / __burg_single_sine(a, 1); }

single SINGLE(atan2)(single up, single across)
{
    /* Of t squared: (1 - atan(t) / t) / t^2. */
    static TABLE fraction arctangent[] = {
        0x003d5c7f, 0x0196cc73, 0x04ee4b51, 0x09cfd3d5, 0x0ebf57c6, 0x12fd217c,
        0x172251c8, 0x1c6d94a5, 0x249206a7, 0x33333192, 0x55555554, 0,
    };
    const fraction right_angle = 0x6487ed51; /* in fours */
    parts y, x, *angle = &y, *longer = &x;

    UNPACK(sf)(up, &y);
    UNPACK(sf)(across, &x);
    if (y.kind == NOT_A_NUMBER || x.kind == NOT_A_NUMBER)
        return y.kind == NOT_A_NUMBER ? up : across;

    _Bool negative = y.negative, is_left = x.negative, is_steep = y.kind > x.kind;

    if (y.kind == FINITE && x.kind == FINITE)
        is_steep = y.exponent != x.exponent ? y.exponent > x.exponent : y.significand > x.significand;
    if (is_steep) {
        angle = &x;
        longer = &y;
    }
    if (angle->kind != longer->kind || angle->kind == ZERO) {
        set(angle, 0);
    } else {
        divide(angle, longer);

        fraction t = angle->exponent < 0 ? as_fraction(angle) : ~(fraction)0, square = product(t, t);

        scale(angle, ~product(square, polynomial(square, arctangent, 1)));
    }
    if (is_steep || is_left) {
        angle->exponent -= 2;

        fraction fours = angle->kind == ZERO ? 0 : as_fraction(angle);

        if (is_steep)
            fours = right_angle - fours;
        if (is_left)
            fours = 2 * right_angle - fours;
        angle->exponent = 1;
        set(angle, fours);
    }
    angle->negative = negative;
    return PACK(sf)(angle);
}

single SINGLE(atan)(single a)
{
    return SINGLE(atan2)(a, 1);
}

/* The other side of a right triangle whose longest is 1. */
single __burg_single_side(single a)
{
    return SINGLE(sqrt)((1 - a) * (1 + a));
}

single SINGLE(asin)(single a)
{
    return SINGLE(fabs)(a) > 1 ? DOMAIN_ERROR : SINGLE(atan2)(a, __burg_single_side(a));
}

single SINGLE(acos)(single a)
{
    return SINGLE(fabs)(a) > 1 ? DOMAIN_ERROR : SINGLE(atan2)(__burg_single_side(a), a);
}

/* Packs a number that may be too large. */
single __burg_single_result(const parts *x)
{
    if (x->kind == FINITE && x->exponent + (x->significand >= 0xffffff80) >= FLT_MAX_EXP)
        return RANGE_ERROR(x->negative, HUGE_VALF);
    return PACK(sf)(x);
}
#define result __burg_single_result

/* Makes x into 2^x. */
void __burg_single_exp2(parts *x)
{
    /* (2^f - 1) / f */
    static TABLE fraction power[] = {
        0x00015bd3, 0x00099317, 0x0057bf1a, 0x02763464, 0x0e3589f8, 0x3d7f7ba6, 0xb17217f9, 0,
    };
    fraction f = 0;
    int whole = 0;

    if (x->kind == NOT_A_NUMBER)
        return;
    if (x->kind == INFINITE) {
        x->kind = x->negative ? ZERO : INFINITE;
        x->negative = 0;
        return;
    }
    if (x->kind == FINITE) {
        /* From 256 on, all is out of range. */
        for (; x->exponent >= 0 && whole < 256; x->exponent--) {
            whole = HAS_TOP_BIT(x->significand) ? whole * 2 + 1 : whole * 2;
            x->significand <<= 1;
        }
        f = x->exponent < 0 ? as_fraction(x) : 0;
    }
    if (x->negative) {
        whole = -whole - (f != 0);
        f = -f;
    }
    x->negative = 0;
    x->exponent = whole;
    set(x, TOP | product(f, polynomial(f, power, 0)) >> 1);
}

/* Makes a positive finite x into its logarithm to base 2: its exponent, and 2 atanh((m - 1) / (m + 1)) / ln 2
 * of a significand m near 1. */
void __burg_single_log2(parts *x)
{
    /* Of s squared: atanh(s) / s / (2 ln 2). */
    static TABLE fraction series[] = { 0x15ce5fef, 0x1a58daf7, 0x24eeeff1, 0x3d8e13a2, 0xb8aa3b29, 0 };
    _Bool is_below = x->significand > 0xb504f334;
    fraction m = x->significand >> 1 >> is_below, f = 0;
    int whole = x->exponent + is_below;
    parts sum;

    x->exponent = sum.exponent = 0;
    set(&sum, m + TOP / 2);
    set(x, is_below ? TOP / 2 - m : m - TOP / 2);
    if (x->kind == FINITE) {
        divide(x, &sum);
        f = as_fraction(x);
        x->exponent += 2;
        scale(x, polynomial(product(f, f), series, 0));
        f = as_fraction(x);
    }
    x->negative = is_below;
    if (whole == 0)
        return;
    x->negative = whole < 0;

    small units = whole < 0 ? -whole : whole;

    if (x->negative != is_below && f != 0) {
        units--;
        f = -f;
    }
    for (x->exponent = -1; units != 0; units >>= 1, x->exponent++)
        f = units & 1 ? f >> 1 | TOP : f >> 1;
    set(x, f);
}

single SINGLE(exp2)(single a)
{
    parts x;

    UNPACK(sf)(a, &x);
    __burg_single_exp2(&x);
    return result(&x);
}

single SINGLE(exp)(single a)
{
    parts x;

    UNPACK(sf)(a, &x);
    if (x.kind == FINITE) {
        x.exponent++;
        scale(&x, 0xb8aa3b29);
    }
    __burg_single_exp2(&x);
    return result(&x);
}

/* The logarithm to base 2, times a fraction. */
single __burg_single_logarithm(single a, fraction factor)
{
    parts x;

    UNPACK(sf)(a, &x);
    if (x.kind == ZERO)
        return RANGE_ERROR(1, HUGE_VALF);
    if (x.negative && x.kind != NOT_A_NUMBER)
        return DOMAIN_ERROR;
    if (x.kind == FINITE) {
        __burg_single_log2(&x);
        scale(&x, factor);
    }
    return PACK(sf)(&x);
}

single SINGLE(log)(single a) { return __burg_single_logarithm(a, 0xb17217f8); }
single SINGLE(log2)(single a) { return __burg_single_logarithm(a, 0xffffffff); }
single SINGLE(log10)(single a) { return __burg_single_logarithm(a, 0x4d104d42); }

ALWAYS_INLINE void multiply(parts *x, const parts *y)
{
    x->exponent += y->exponent + 1;
    scale(x, y->significand);
}

single SINGLE(pow)(single base, single exponent)
{
    parts x, y;

    UNPACK(sf)(base, &x);
    UNPACK(sf)(exponent, &y);

    _Bool is_unit = x.kind == FINITE && x.exponent == 0 && x.significand == TOP;

    if (y.kind == ZERO || (is_unit && (!x.negative || y.kind == INFINITE)))
        return 1;
    if (x.kind == NOT_A_NUMBER || y.kind == NOT_A_NUMBER)
        return x.kind == NOT_A_NUMBER ? base : exponent;

    /* The bit of the exponent that is worth 1, and those below it. */
    fraction tail = y.exponent < 0 ? 1 : y.exponent > 31 ? 0 : y.significand << y.exponent;
    _Bool is_whole = (tail & ~TOP) == 0, negative = x.negative && tail == TOP;

    if (x.kind != FINITE || y.kind != FINITE) {
        _Bool is_large = (x.kind == FINITE ? x.exponent >= 0 : x.kind == INFINITE) != y.negative;

        if (is_large && x.kind == ZERO && y.kind == FINITE)
            return RANGE_ERROR(negative, HUGE_VALF);
        x.kind = is_large ? INFINITE : ZERO;
    } else if (x.negative && !is_whole) {
        return DOMAIN_ERROR;
    } else if (is_whole && !y.negative && y.exponent < 4) {
        /* Small powers are products, and so exact if they can be. */
        small count = (small)(y.significand >> 24) >> (7 - y.exponent);

        for (y = x; --count != 0;)
            multiply(&x, &y);
    } else {
        __burg_single_log2(&x);
        multiply(&x, &y);
        x.negative ^= y.negative;
        __burg_single_exp2(&x);
    }
    x.negative = negative;
    return result(&x);
}

#endif
