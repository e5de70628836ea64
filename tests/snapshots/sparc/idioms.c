struct pair { int a, b, c; };
int other(int);
struct pair make(void);

/* A leaf has no window, and works in the delay slot of its return. */
int leaf(int a, int b) { return a & ~b; }
int indexed(char *p, int i) { return p[i]; }
unsigned below(unsigned a, unsigned b) { return a < b; }
long long carry(long long a, long long b) { return a + b; }
int quotient(int a, int b) { return a / b; }

int window(int a) { return other(a + 1) + a; }
int size_after_call(void) { return make().b; }
void float_pairs(double *p) { p[0] = -(p[1] * p[2]); }
