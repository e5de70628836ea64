// needs: machine linux
/* On x86 a template may offer two dialects, with operands inside each choice. */
#include "check.h"

int main(void)
{
    int difference = 7;

#if defined __x86_64__ || defined __i386__
    __asm__("sub{l}\t{%1, %0|%0, %1} # %{ %| %}" : "+r"(difference) : "r"(2) : "cc");
#else
    difference -= 2;
#endif
    CHECK(difference == 5);
    return 0;
}
