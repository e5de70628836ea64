struct mixed { float x; int n; };
int other(int);
int counter;

/* A word is kept extended by its sign, so widening it is free. */
long widen(int a, int b) { return a + b; }
int narrow(long a) { return a; }
int low_words(long a, long b) { return (int)a * (int)b; }
int unsigned_index(int *p, unsigned i) { return p[i]; }
int less(double a, double b) { return a < b; }
unsigned long high(unsigned long a, unsigned long b) { return (unsigned __int128)a * b >> 64; }

int relative(void) { return counter; }
int sibling(int a) { return other(a + 1); }
float in_two_banks(struct mixed m) { return m.x + m.n; }
