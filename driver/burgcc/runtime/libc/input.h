/* The console's input, beneath the functions of stdio.h that a program may replace. */
#ifndef BURG_INPUT_H
#define BURG_INPUT_H

/* The next character, or EOF. */
int __burg_take(void);

/* The same, but it stays to be taken. */
int __burg_peek(void);

#endif
