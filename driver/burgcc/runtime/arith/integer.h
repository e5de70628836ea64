/* The integer routines of one MODE, whose halves are of mode HALF.
 *
 * A routine never uses the operator that it implements, at its own width. It relies on addition,
 * logic, comparisons and constant shifts, which the compiler always expands inline. Wider than
 * the machine's word, it also uses any operator on halves; no wider, it does not, since the
 * compiler may widen that operator into a call of the same routine. */
#define N BITS(MODE)
#define U UNSIGNED(MODE)
#define S SIGNED(MODE)
#define LOCAL(name) PASTE(name##_, MODE)

#define MULTIPLY_BY_HALVES (N > WORD_BITS && MULTIPLIES)
#define DIVIDE_BY_HALVES (MULTIPLY_BY_HALVES && DIVIDES && !BY_OCTETS)
#define SHIFT_BY_HALVES (N > WORD_BITS && !BY_OCTETS)

#if N > WORD_BITS
#include "integer-by-halves.h"
#endif
#include "integer-by-bits.h"

U ROUTINE(udiv, MODE, 3)(U a, U b)
{
    return LOCAL(divide)(a, b, 0);
}

U ROUTINE(umod, MODE, 3)(U a, U b)
{
    return LOCAL(divide)(a, b, 1);
}

ALWAYS_INLINE U LOCAL(magnitude)(S a)
{
    return a < 0 ? -(U)a : (U)a;
}

S ROUTINE(div, MODE, 3)(S a, S b)
{
    _Bool is_negative = (a ^ b) < 0;
    U quotient = LOCAL(divide)(LOCAL(magnitude)(a), LOCAL(magnitude)(b), 0);

    return is_negative ? -quotient : quotient;
}

S ROUTINE(mod, MODE, 3)(S a, S b)
{
    _Bool is_negative = a < 0;
    U remainder = LOCAL(divide)(LOCAL(magnitude)(a), LOCAL(magnitude)(b), 1);

    return is_negative ? -remainder : remainder;
}

#undef MULTIPLY_BY_HALVES
#undef DIVIDE_BY_HALVES
#undef SHIFT_BY_HALVES
#undef N
#undef U
#undef S
#undef LOCAL
#undef MODE
#undef HALF
