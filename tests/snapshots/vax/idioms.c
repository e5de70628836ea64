struct bits { unsigned low : 3, middle : 7; int high : 5; };
struct block { int words[40]; };
int a, b, c, table[100], **pp;
int other(int, int *);

void three_addresses(void) { a = b * c; }
void two_addresses(void) { a |= b; c &= ~5; }
void single_operands(void) { a++; b--; c = 0; }
int deferred(void) { return *pp[2]; }
void indexed(int i, double *d) { d[i] = table[i + 1]; }
int pushes(void) { return other(a, &table[b]); }
void codes_of_a_sum(void) { if ((a += b) < 0) c = 0; }
void one_bit(void) { if (a & 0x400) b = 0; }
int fields(struct bits *p) { return p->middle + p->high; }
void block_move(struct block *to, struct block *from) { *to = *from; }
void string(char *to, const char *from) { while ((*to++ = *from++)) {} }
void reverse(int *to, int *from, int *end) { while (from != end) *--to = *from++; }
int count_up(void) { int s = 0; for (int i = 0; i < 100; i++) s += table[i]; return s; }
void count_down(int n) { do table[n] = n; while (--n > 0); }
double pairs(double x, float y) { return x * 1.5 + y; }

void dense_switch(int n)
{
    switch (n) {
    case 0: a++; break;
    case 1: b++; break;
    case 2: c++; break;
    case 3: a--; break;
    case 4: b--; break;
    }
}
