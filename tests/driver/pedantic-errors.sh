# Each line is an edition and a program that it forbids, but that compiles without the flag.
while read -r edition line; do
    printf '%s\nint last;\n' "$line" > t.c
    cc -std=$edition -fsyntax-only t.c 2> /dev/null
    exits 1 '[-Werror=' cc -std=$edition -pedantic-errors -fsyntax-only t.c
done <<'END'
c17 int f(int *a, long *b) { return a == b; }
c17 void *f(int k, int *a, long *b) { return k ? a : b; }
c17 int f(void) { return; }
c17 void f(void) { return 1; }
c17 void f(int *p) { unsigned *q = p; }
c17 int *p = 1;
c17 static x;
c17 void f(void) { g(); }
c17 char *s = "\y";
c17 char c = '\e';
c17 struct s { int a;; int b; };
c17 long a = 18446744073709551615;
c17 int a = 0b11;
c17 int a[2] = { [1] 2 };
c17 [[maybe_unused]] int a;
c17 #define A+1
c17 #define F(a...) a
c17 #ident "x"
c99 _Static_assert(1, "");
c99 struct s { struct { int a; }; };
c99 typedef int T; typedef int T;
c89 long long a;
c89 enum e { A, };
c89 void f(void) { f(); int a; }
c89 // comment
END

# What is only doubtful stays a warning.
cc -std=c17 -Wall -pedantic-errors -fsyntax-only -xc - 2> /dev/null <<'END'
void f(struct s *);
int a = 'ab', b = L'ab';
char c = 300;
int g(void) { }
END
cc -std=c89 -pedantic-errors -Wno-long-long -fsyntax-only -xc - <<< 'long long a = 1LL;'
cc -std=c89 -pedantic-errors -fsyntax-only -xc - <<< '__extension__ long long a;'
