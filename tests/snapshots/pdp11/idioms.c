int a, b, **pp;

void two_addresses(void) { a += b; }
void clear_bits(void) { a &= ~b; b &= 0x0ff0; }
int deferred(void) { return *pp[2]; }
int quotient(int n, int d) { return n / d; }
int remainder_of(int n, int d) { return n % d; }
void string(char *to, const char *from) { while ((*to++ = *from++)) {} }
void reverse(int *to, int *from, int *end) { while (from != end) *--to = *from++; }
int sum(const int *v, int n) { int s = 0; for (int i = 0; i < n; i++) s += v[i]; return s; }
double scale(double x, int n) { return x * 1.5 + n; }
