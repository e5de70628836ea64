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

#if N > WORD_BITS
#include "integer-by-halves.h"
#else
#include "integer-by-bits.h"
#endif

static inline U LOCAL(magnitude)(S a)
{
    return a < 0 ? -(U)a : (U)a;
}

U ROUTINE(udiv, MODE, 3)(U a, U b)
{
    U remainder;

    return ROUTINE(udivmod, MODE, 4)(a, b, &remainder);
}

U ROUTINE(umod, MODE, 3)(U a, U b)
{
    U remainder;

    ROUTINE(udivmod, MODE, 4)(a, b, &remainder);
    return remainder;
}

S ROUTINE(div, MODE, 3)(S a, S b)
{
    U quotient = ROUTINE(udiv, MODE, 3)(LOCAL(magnitude)(a), LOCAL(magnitude)(b));

    return (a ^ b) < 0 ? -quotient : quotient;
}

S ROUTINE(mod, MODE, 3)(S a, S b)
{
    U remainder = ROUTINE(umod, MODE, 3)(LOCAL(magnitude)(a), LOCAL(magnitude)(b));

    return a < 0 ? -remainder : remainder;
}

#undef N
#undef U
#undef S
#undef LOCAL
#undef MODE
#undef HALF
