/* Checks the order of constructors, main, exit actions and destructors. */
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void construct(void) { puts("constructor"); }
__attribute__((destructor)) static void destruct(void) { puts("destructor"); }
static void registered_first(void) { puts("registered first"); }
static void registered_last(void) { puts("registered last"); }

int main(int count, char **arguments)
{
    atexit(registered_first);
    atexit(registered_last);
    puts("main");
    return count != 1 || arguments[1] != NULL;
}
