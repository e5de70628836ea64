/* Stands in for a bare machine's start-up code, so that the bare C library runs under Linux. */
long syscall(long, ...);

#include <sys/syscall.h>

char __burg_heap_start[1 << 24];

void __burg_put(int byte)
{
    syscall(SYS_write, 1, &(char){ byte }, 1);
}

void __burg_exit(int status)
{
    syscall(SYS_exit_group, status);
}
