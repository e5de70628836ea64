/* The examples of Ritchie's "A Tour through the UNIX C Compiler". */
int a, b, c, i, *p;
char x[10];
void f(int);

void postfix(void) { a = b++; }
int from_memory(void) { return a + *(p + 6); }
void static_index(void) { x[i + 5] = 0; }
void odd_register(void) { a = b * c; }
void argument(void) { f(a); }
void codes_of_a_sum(void) { if (a + b) c = 0; }
