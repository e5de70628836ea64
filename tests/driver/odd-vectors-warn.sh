# Only a vector that may travel otherwise than with GCC gets the warning, in a structure too.
declares() { echo "typedef $1 v __attribute__((vector_size($2))); $3;" > v.c; cc -fsyntax-only v.c 2>&1; }
same "" "$(declares float 16 'v f(v)')"
has psabi "$(declares float 4 'v f(void)')"
has psabi "$(declares char 2 'struct s { v it[2]; }; void f(struct s)')"
