// needs: machine int32
/* An int that other code leaves in a wider register may have any bits above it. */
#include "check.h"

#define DIRTY_MINUS_TWO ((long)(unsigned)-2)

APART long from_assembly(long bits)
{
    int low;

    __asm__("" : "=r"(low) : "0"(bits));
    return low;
}

#ifdef __riscv
/* Both travel in one float register and one integer register. */
struct narrow { float real; int number; };
struct wide { float real; long number; };

APART long takes(struct narrow pair)
{
    return pair.number;
}

APART struct wide gives(void)
{
    return (struct wide){ 1, DIRTY_MINUS_TWO };
}

APART void check_fields(void)
{
    long (*volatile take)(struct wide) = (void *)takes;
    struct narrow (*volatile give)(void) = (void *)gives;

    CHECK(take(gives()) == -2);
    CHECK(give().number == OPAQUE(long, -2));
}
#else
APART void check_fields(void) {}
#endif

int main(void)
{
    CHECK(from_assembly(OPAQUE(long, DIRTY_MINUS_TWO)) == -2);
    check_fields();
    return 0;
}
