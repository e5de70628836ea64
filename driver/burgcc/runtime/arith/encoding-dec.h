/* Part of float-mode.h: DEC's F and D formats. A float is a series of 16-bit words, the most
 * significant first. As on those machines, ties round away from zero, underflow gives zero, and
 * a result that has no encoding is a fault. */
#define WORDS (N / 16)
#define EXPONENT_MAX ((1 << EXPONENT_BITS) - 1)
#define BIAS 129

union LOCAL(encoding) {
    F value;
    unsigned_hi words[WORDS];
};

void UNPACK(MODE)(F a, PARTS(MODE) *x)
{
    union LOCAL(encoding) encoding = { a };
    int biased = encoding.words[0] >> (15 - EXPONENT_BITS) & EXPONENT_MAX;
    U bits = 0;

    for (int i = 0; i < WORDS; i++)
        bits = bits << 16 | encoding.words[i];
    x->kind = biased == 0 ? ZERO : FINITE;
    x->negative = biased != 0 && encoding.words[0] >> 15;
    x->significand = bits << (N - P) | TOP;
    x->exponent = biased - BIAS;
}

F PACK(MODE)(const PARTS(MODE) *x)
{
    union LOCAL(encoding) encoding;
    U bits = 0;

    if (x->kind != ZERO) {
        U rounded = ((x->significand >> (N - P - 1)) + 1) >> 1;
        int exponent = x->exponent + (int)(rounded >> P);

        if (x->kind != FINITE || exponent > EXPONENT_MAX - BIAS)
            __builtin_trap();
        if (exponent > -BIAS) {
            bits = (U)(exponent + BIAS) << (P - 1) | (rounded & (((U)1 << (P - 1)) - 1));
            bits |= x->negative ? TOP : 0;
        }
    }
    for (int i = WORDS; i-- > 0; bits >>= 16)
        encoding.words[i] = bits;
    return encoding.value;
}

#undef WORDS
#undef EXPONENT_MAX
#undef BIAS
