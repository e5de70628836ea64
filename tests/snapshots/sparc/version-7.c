// flags: -mcpu=v7
int product(int a, int b) { return a * b; }
unsigned rest(unsigned a, unsigned b) { return a % b; }
int by_ten(int a) { return a * 10; }
