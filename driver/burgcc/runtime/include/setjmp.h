/* Non-local jumps. The target's start-up code defines both functions. */
#ifndef _SETJMP_H
#define _SETJMP_H

typedef void *jmp_buf[32];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));

#endif
