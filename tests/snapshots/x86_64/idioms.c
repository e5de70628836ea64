int other(int);

int scaled_index(int *p, long i) { return p[i + 1]; }
void in_place(int *p, long i, int n) { p[i] += n; }
long three_address(long a, long b) { return a + b * 4 + 7; }
int bit_test(unsigned char *p) { return (*p & 4) != 0; }
int conditional_move(int a, int b) { return a > b ? a : b; }
unsigned rotate(unsigned a, int n) { return a << (n & 31) | a >> (-n & 31); }
unsigned by_ten(unsigned a) { return a / 10; }
int tail_call(int a) { return other(a + 1); }

/* The subtraction sets the flags that the branch tests. */
void count_down(volatile int *p, int n) { do *p = 0; while (--n); }
