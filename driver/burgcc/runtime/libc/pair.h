/* Numbers of twice a double's precision, as unevaluated sums (Dekker, 1971). The method asks only
 * that arithmetic rounds to nearest, so it holds for any float format. */
#ifndef BURG_PAIR_H
#define BURG_PAIR_H

struct pair {
    double high, low;
};

/* A constant as a sum of 24-bit pieces, which every format holds exactly. */
typedef const float long_constant[5];

struct pair __burg_pair_add(struct pair a, struct pair b);
struct pair __burg_pair_multiply(struct pair a, struct pair b);
struct pair __burg_pair_divide(struct pair a, struct pair b);

/* a + factor * constant */
struct pair __burg_pair_add_multiple(struct pair a, double factor, long_constant constant);

#define add __burg_pair_add
#define multiply __burg_pair_multiply
#define divide __burg_pair_divide
#define add_multiple __burg_pair_add_multiple

static inline struct pair exactly(double a)
{
    return (struct pair){ a, 0 };
}

/* Whether adding the term could still change the sum of a series. */
static inline _Bool matters(double term, double sum)
{
    return __builtin_fabs(term) > __builtin_fabs(sum) * (__DBL_EPSILON__ / 16);
}

#endif
