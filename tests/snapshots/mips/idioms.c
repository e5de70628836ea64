extern int global;
int other(int);

/* The delay slots of the return and of the call do work. */
int leaf(int a, int b) { return ~(a | b); }
int call(int a) { return other(a + 1) + 2; }
int high_and_low(void) { return global; }
unsigned field(unsigned a) { return a >> 5 & 0x3f; }
int conditional_move(int a, int b) { return a < b ? a : b; }
int below(unsigned a) { return a < 100; }
