/* Part of float-mode.h: IEEE 754's binary formats and the extended ones. */

/* Only the extended formats store the leading one. */
#define FRACTION_BITS (P == 64 ? P : P - 1)
#define FRACTION_MASK (((U)1 << FRACTION_BITS) - 1)
#define SIGN_BIT ((U)1 << (EXPONENT_BITS + FRACTION_BITS))
#define EXPONENT_MAX ((1 << EXPONENT_BITS) - 1)
#define BIAS (EXPONENT_MAX >> 1)
#define QUIET (TOP >> 1)

#ifndef QUIET_IS_SET
/* Some machines mark a signalling NaN with the bit that marks a quiet one elsewhere. */
#define QUIET_IS_SET (((union { float value; unsigned_si bits; }){ __builtin_nanf("") }.bits >> 22 & 1) != 0)
#endif

/* Motorola's extended format has normal numbers with a biased exponent of zero. In memory it is
 * big-endian, with 16 bits of padding after the exponent. */
#if P == 64 && __LDBL_MIN_EXP__ == -16382
#define LEAST_NORMAL 0
#define FROM_MEMORY(bits) ((bits) >> 112 << 64 | (unsigned_di)((bits) >> 32))
#define TO_MEMORY(bits) ((bits) >> 64 << 112 | (U)(unsigned_di)(bits) << 32)
#else
#define LEAST_NORMAL 1
#define FROM_MEMORY(bits) (bits)
#define TO_MEMORY(bits) (bits)
#endif

union LOCAL(encoding) {
    F value;
    U bits;
};

#if !IS_DIRECT
void UNPACK(MODE)(F a, PARTS(MODE) *x)
{
    union LOCAL(encoding) encoding = { .bits = 0 };

    encoding.value = a;
    encoding.bits = FROM_MEMORY(encoding.bits);
    int biased = (int)(encoding.bits >> FRACTION_BITS) & EXPONENT_MAX;
    U fraction = (encoding.bits & FRACTION_MASK) << (N - P);

    x->negative = (encoding.bits & SIGN_BIT) != 0;
    x->significand = fraction | TOP;
    x->exponent = biased - BIAS;
    x->kind = FINITE;
    if (biased == EXPONENT_MAX) {
        x->kind = x->significand == TOP ? INFINITE : NOT_A_NUMBER;
        if (x->kind == NOT_A_NUMBER && ((fraction & QUIET) != 0) != QUIET_IS_SET)
            RAISE_INVALID();
    } else if (biased == 0 && fraction == 0) {
        x->kind = ZERO;
    } else if (biased == 0) {
        int shift = LEADING_ZEROS(WORK(MODE), fraction);

        x->significand = fraction << shift;
        x->exponent += LEAST_NORMAL - shift;
    }
}

/* The significand's high bits, with its leading one where the fraction's would be. */
static inline U LOCAL(round)(U significand, _Bool negative)
{
    U kept = significand >> (N - P);
    U lost = significand << P;

    return kept + (lost != 0 && rounds_up(negative, (_Bool)(kept & 1), 1 + (lost >= TOP) + (lost > TOP)));
}

F PACK(MODE)(const PARTS(MODE) *x)
{
    union LOCAL(encoding) encoding;
    U significand = x->significand;
    int biased = 0;

    if (x->kind == ZERO) {
        significand = 0;
    } else if (x->kind == NOT_A_NUMBER) {
        significand = (QUIET_IS_SET ? significand | TOP | QUIET : ~QUIET) >> (N - P);
        biased = EXPONENT_MAX;
    } else if (x->kind == INFINITE) {
        significand = TOP >> (N - P);
        biased = EXPONENT_MAX;
    } else if (x->exponent >= LEAST_NORMAL - BIAS) {
        significand = LOCAL(round)(significand, x->negative);
        biased = x->exponent + BIAS;
        if (significand >> P) {
            significand >>= 1;
            biased++;
        }
        if (biased >= EXPONENT_MAX) {
            _Bool finite = !overflows_to_infinity(x->negative);

            significand = (finite ? ~(U)0 : TOP) >> (N - P);
            biased = EXPONENT_MAX - finite;
        }
    } else {
        int shift = LEAST_NORMAL - BIAS - x->exponent;
        U tiny = shift < N ? SHIFT_STICKY(significand, shift) : 1;

        /* What would round to a normal number at full precision does not underflow. */
        if (tiny << P != 0 && (shift > 1 || LOCAL(round)(significand, x->negative) >> P == 0))
            RAISE_UNDERFLOW();
        significand = LOCAL(round)(tiny, x->negative);
        biased = LEAST_NORMAL * (int)(significand >> (P - 1));
    }
    encoding.bits = (U)biased << FRACTION_BITS | (significand & FRACTION_MASK);
    if (x->negative)
        encoding.bits |= SIGN_BIT;
    encoding.bits = TO_MEMORY(encoding.bits);
    return encoding.value;
}
#endif

#undef FRACTION_BITS
#undef FRACTION_MASK
#undef SIGN_BIT
#undef EXPONENT_MAX
#undef BIAS
#undef QUIET
#undef LEAST_NORMAL
#undef FROM_MEMORY
#undef TO_MEMORY
