/* An object is lock-free if it has the size of a small integer and is aligned as one. */
#include "check.h"

enum { WORD = sizeof(void *) };

static _Alignas(__BIGGEST_ALIGNMENT__) char bytes[2 * WORD];
static void *_Atomic pointer;

_Static_assert(__atomic_always_lock_free(WORD, 0) && __atomic_is_lock_free(WORD, &pointer), "");
_Static_assert(__atomic_always_lock_free(WORD, (void *)&pointer), "");
_Static_assert(!__atomic_always_lock_free(0, 0) && !__atomic_always_lock_free(3, 0), "");
_Static_assert(!__atomic_is_lock_free(64, bytes), "");

int main(void)
{
    int any_address = WORD == 1 || __BIGGEST_ALIGNMENT__ == 1, size = WORD;

    CHECK(__atomic_always_lock_free(WORD, (void *)WORD));
    CHECK(__atomic_always_lock_free(WORD, (void *)(WORD + WORD / 2)) == (any_address || 2 * __BIGGEST_ALIGNMENT__ <= WORD));
    CHECK(__atomic_always_lock_free(WORD, OPAQUE(char *, bytes)) == any_address);
    CHECK(__atomic_is_lock_free(WORD, OPAQUE(char *, bytes)));
    CHECK(__atomic_is_lock_free(WORD, bytes + 1) == any_address);
    CHECK(__atomic_is_lock_free(size++, &pointer) && size == WORD + 1);
    CHECK(!__atomic_is_lock_free(OPAQUE(int, 3), 0) && !__atomic_is_lock_free(OPAQUE(int, 64), 0));
    return 0;
}
