echo 'struct s { _Alignas(32) int a; } x; void f(int, ...); void g(void) { f(1, x); }' > call.c
exits 1 'cannot be aligned to more than' cc --target=x86_64 -c call.c
