struct triple { int a, b, c; };

/* Arguments are operands where they lie. */
int from_stack(int a, int b) { return a * b; }
void byte_register(char *p, int a) { *p = a + 1; }
double x87_result(double a, double b) { return a * b; }
struct triple pops_its_address(int a) { return (struct triple){ a, a, a }; }
