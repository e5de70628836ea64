// needs: machine linux
/* A named section takes constants with and without addresses, and variables beside them. */
#include "check.h"

#define IN(name) __attribute__((section(name), used))

struct command { const char *name; int id; };

IN("commands") const struct command plain = { 0, 1 };
IN("commands") const struct command named = { "named", 2 };
IN("mixed") const int fixed = 3;
IN("mixed") int changing = 4;
IN("code") const int beside = 5;
IN("code") static int routine(void) { return 6; }

extern const struct command __start_commands[], __stop_commands[];

int main(void)
{
    CHECK(__stop_commands - __start_commands == 2);
    CHECK(__start_commands[0].id + __start_commands[1].id == 3);
    *(volatile int *)&changing += *(volatile const int *)&fixed;
    CHECK(changing == 7 && *(volatile const int *)&beside + routine() == 11);
    return 0;
}
