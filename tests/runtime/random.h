/* Seeded random bits that favour the patterns at which arithmetic goes wrong. */
#include <stdint.h>

static uint64_t random_state = 0x9e3779b97f4a7c15;

static uint64_t random_word(void)
{
    random_state ^= random_state << 13;
    random_state ^= random_state >> 7;
    random_state ^= random_state << 17;
    return random_state;
}

static unsigned below(unsigned limit)
{
    return (uint32_t)(random_word() >> 32) % limit;
}

/* Uniform bits, or long runs of zeros and ones. */
static uint64_t tricky_word(void)
{
    uint64_t word = below(3) ? 0 : random_word();

    for (unsigned runs = below(5); runs > 0; runs--)
        word ^= UINT64_MAX >> below(64);
    return word;
}
