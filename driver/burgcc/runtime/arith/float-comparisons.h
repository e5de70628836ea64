/* Part of float-mode.h: the comparisons, from the one routine that orders two floats. */

/* The result stands to zero in the named relation exactly when a does to b. */
#define COMPARISON(relation, unordered, quiet)                          \
    comparison ROUTINE(relation, MODE, 2)(F a, F b)                     \
    {                                                                   \
        return LOCAL(order)(a, b, unordered, quiet);                    \
    }
COMPARISON(eq, 1, 1)
COMPARISON(ne, 1, 1)
COMPARISON(lt, 1, 0)
COMPARISON(le, 1, 0)
COMPARISON(gt, -1, 0)
COMPARISON(ge, -1, 0)
#undef COMPARISON

comparison ROUTINE(unord, MODE, 2)(F a, F b)
{
    return LOCAL(order)(a, b, 2, 1) == 2;
}
