// needs: atomics
/* The parts of an atomic complex integer are computed apart: no carry passes between them. */
#include "check.h"

_Atomic _Complex short narrow;
_Atomic _Complex int wide;

int main(void)
{
    _Complex int value = narrow -= 1;

    CHECK(__real__ value == -1 && __imag__ value == 0);
    wide -= 1;
    value = wide;
    CHECK(__real__ value == -1 && __imag__ value == 0);
    return 0;
}
