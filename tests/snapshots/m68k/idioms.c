struct small { char a, b, c; };
int a, b, table[100];
void two(int, int), by_value(struct small);

void one_pop(void) { two(1, 2); two(a, 0); two(b, 300); }
void end_of_word(struct small *p) { by_value(*p); }
char *both_registers(char *p) { return p + 1; }
void string(char *to, const char *from) { while ((*to++ = *from++)) {} }
int indexed(short i) { return table[i]; }
void codes_of_a_sum(int n) { if ((n += b) == 0) a = 0; }
int field(unsigned n) { return n >> 9 & 0x3ff; }
int saves(int n) { int x = a, y = b; two(x, y); return x + y + n; }
long long carry(long long x, long long y) { return x + y; }
long long product(int x, int y) { return (long long)x * y; }
int both(int x, int y) { a = x % y; return x / y; }
long double extended(long double x, float y) { return x * y + 1; }
