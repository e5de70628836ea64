// needs: float-flags machine
/* An operation raises its exceptions if the program reaches it, and only then. */
#include <fenv.h>
#include <math.h>
#include "check.h"

volatile double zero = 0, big = 1e300, not_a_number = NAN, out;

#define SERIOUS (FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)
#define RAISES(flags, value) (feclearexcept(FE_ALL_EXCEPT), out = (value), CHECK(fetestexcept(SERIOUS) == (flags)))

APART int truncated(double a, int fits) { return fits ? (int)a : 0; }
APART int ordered(double a, double b, int known) { return known ? a < b : 2; }
APART double root(double a) { return sqrt(a); }

APART double guarded_in_loop(const int *wanted, int n, double a, double b)
{
    double sum = 0;

    for (int i = 0; i < n; i++)
        if (wanted[i])
            sum += a / b + a * a;
    return sum;
}

APART double tested_before_use(double a, double b)
{
    double quotient = a / b;

    return fetestexcept(FE_DIVBYZERO) ? -1 : quotient;
}

static double quotient(double a, double b) { return a / b; }
static double product(double a, double b) { return a * b; }
static float narrowed(double a) { return a; }

int main(void)
{
    static int wanted[3];

    RAISES(0, truncated(big, OPAQUE(int, 0)));
    RAISES(0, ordered(not_a_number, zero, OPAQUE(int, 0)));
    RAISES(0, guarded_in_loop(OPAQUE(__typeof__(int *), wanted), OPAQUE(int, 3), big, zero));
    RAISES(0, root(not_a_number));
    RAISES(FE_INVALID, root(zero - 1));
    RAISES(FE_DIVBYZERO, tested_before_use(1, zero));
    CHECK(out == -1);
    RAISES(FE_DIVBYZERO, quotient(1, 0));
    RAISES(FE_INVALID, quotient(0, 0));
    RAISES(FE_OVERFLOW, product(1e300, 1e300));
    RAISES(FE_OVERFLOW, narrowed(1e300));
    return 0;
}
