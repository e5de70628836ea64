// needs: linux machine
#include "check.h"

#define INLINED static inline __attribute__((always_inline))

INLINED void *return_address(void) { return __builtin_return_address(0); }
INLINED void *frame_address(void) { return __builtin_frame_address(0); }
INLINED void *nested(void) { return return_address(); }
static void *own(void) { return nested(); }

APART void compare(void)
{
    CHECK(nested() == __builtin_return_address(0));
    CHECK(frame_address() == __builtin_frame_address(0));
    CHECK(own() != __builtin_return_address(0));
}

int main(void)
{
    compare();
    return 0;
}
