# needs: bare
cat > odd.c <<'C'
#include <stdatomic.h>
struct odd { char at[11]; };
_Atomic struct odd shared;
int main(void)
{
    struct odd a = { "abcdefghij" }, b = { "abcdefghiJ" }, seen = b;

    shared = a;
    if (atomic_compare_exchange_strong(&shared, &seen, b) || seen.at[9] != 'j')
        return 1;
    if (!atomic_compare_exchange_strong(&shared, &seen, b))
        return 2;
    seen = atomic_exchange(&shared, a);
    b = shared;
    return seen.at[9] == 'J' && b.at[9] == 'j' ? 42 : 3;
}
C
exits 42 '' cc -Os --run odd.c
