/* All that the library needs from a machine. The target's start-up code defines these, sets up a
 * stack above the heap, and calls __burg_start. */
#ifndef BURG_HOOKS_H
#define BURG_HOOKS_H

/* Writes a byte to the console. */
void __burg_put(int byte);

/* Waits for a byte from the console, and gives it, or -1 at the end of the input. Optional. */
int __burg_get(void);

/* Stops the machine. */
void __burg_exit(int status) __attribute__((noreturn));

/* The first address after the program's data. */
extern char __burg_heap_start[];

#endif
