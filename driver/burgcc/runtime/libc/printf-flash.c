/* printf_P and its kin, whose formats lie in the memory of code. */
#ifdef __FLASH
#define FORMAT const __flash char
#define NAME(name) name##_P
#include "printf.c"
#endif
