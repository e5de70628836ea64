# Each line breaks one constraint or syntax rule of C17, in the order: declarations, statements,
# expressions, constants, linkage, preprocessing. `\n` separates lines.
while IFS= read -r line; do
    status=0
    message=$(printf '%s\nint last;\n' "${line//\\n/$'\n'}" | cc -std=c17 -pedantic -fsyntax-only -xc - 2>&1) || status=$?
    [[ $message == *'<stdin>:'* && $status -le 1 ]] || same 'a diagnostic' "none for: $line"
done <<'END'
int a; int a = 1; int a = 2;
void f(void){ int a; int a; }
typedef int T; typedef long T;
void f(int n){ typedef int T[n]; typedef int T[n]; }
int;
struct {int a;};
static extern int a;
_Thread_local int f(void);
void f(void){ _Thread_local int a; }
auto int a;
register int a;
long long long a;
short char a;
unsigned float a;
struct S { struct S s; };
struct S { int f(void); };
struct S { int a[]; };
struct S { int a[]; int b; };
struct S { int n; int a[]; }; struct T { struct S s; int x; };
struct S { int n; int a[]; }; struct S v[2];
struct S { int a:33; };
struct S { int a:-1; };
struct S { int a:0; };
struct S { float a:3; };
struct S { _Atomic int a:3; };
struct S { _Bool a:2; };
struct S { int a; int a; };
struct S { int; int b; };
struct S {};
enum E { A = 1.5 };
enum E { A = 0x80000000 };
enum E { A, A };
enum E e;
struct S {int a;}; struct S {int a;};
struct S; union S *p;
_Atomic(int[2]) a;
_Atomic(const int) a;
typedef int A[2]; _Atomic A a;
restrict int a;
void (* restrict p)(void);
inline int a;
_Noreturn int a;
inline int main(void){return 0;}
inline void f(void){ static int a; }
static int s; inline int f(void){ return s; }
_Alignas(3) int a;
_Alignas(1) int a;
typedef _Alignas(8) int T;
void f(_Alignas(8) int a);
void f(void){ register _Alignas(8) int a; }
struct S { _Alignas(8) int a:3; };
_Alignas(8) void f(void);
int a[0];
int a[-1];
int a[1.0];
void a[2];
int a[2](void);
int a[2][];
int a[static 2];
void f(int a[2][static 2]);
void f(int a[const 2][const 2]);
int n; int a[n];
int n; void f(void){ static int a[n]; }
int n; void f(void){ extern int (*a)[n]; }
int n; void f(void){ struct S { int (*p)[n]; }; }
int a[*];
void f(int a[*]){}
int f(void)(void);
int f(void)[2];
void f(static int a);
void f(a,b);
void f(void, int);
struct S; void f(struct S s){}
struct S; struct S f(void){}
void f(int){}
void f(a) int a, b; {}
void f(a) int a = 1; {}
void f(int a) int a; {}
typedef int F(void); F f {return 0;}
typedef void f(void){}
int a = {1,2};
int a[1] = {1,2};
char a[2] = "abc";
int a[2] = {[2]=1};
int a[2] = {[-1]=1};
int a[2] = {.x=1};
struct S{int a;} s = {[0]=1};
struct S{int a;} s = {.b=1};
int b; int a = b;
void f(int n){ int a[n] = {1}; }
void f(void){ extern int a = 1; }
struct S; struct S s = {1};
int a[] = {};
_Static_assert(0,"x");
int n; _Static_assert(n,"x");
void f(void){ case 1:; }
void f(void){ default:; }
void f(void){ a:; a:; }
void f(void){ if((struct{int a;}){0}); }
void f(void){ switch(1.0){} }
void f(void){ switch(1){case 1: case 1:;} }
void f(void){ switch(1){default: default:;} }
void f(int n){ switch(1){ int a[n]; case 1:;} }
void f(int n){ goto l; int a[n]; l:; }
void f(void){ goto l; }
void f(void){ continue; }
void f(void){ break; }
void f(void){ for(static int i;;); }
void f(void){ for(struct S{int a;} i;;); }
void f(void){ for(int g(void);;); }
void f(void){ return 1; }
void g(void); void f(void){ return g(); }
int f(void){ return; }
static int f(void); int g(void){ return f(); }
int f(void){ return _Generic(1, long:1); }
int f(void){ return _Generic(1, int:1, int:2); }
int f(void){ return _Generic(1, default:1, default:2); }
int f(int n){ return _Generic(1, int[n]:1, default:2); }
int f(void){ return _Generic(1, void:1, default:2); }
void f(void*p){ p[0]; }
void f(int*p){ p[1.0]; }
void f(int a){ a(); }
void g(int); void f(void){ g(); }
void g(int); void f(void){ g(1,2); }
struct S g(void); void f(void){ g(); }
void f(int a){ a.x; }
struct S{int a;}; void f(struct S s){ s->a; }
void f(const int a){ a++; }
void f(void*p){ p++; }
void f(_Complex float z){ z++; }
void f(int n){ (int[n]){0}; }
void f(void){ &1; }
void f(register int a){ &a; }
struct S{int a:2;}; void f(struct S s){ &s.a; }
void f(int a){ *a; }
void f(int*p){ -p; }
void f(float a){ ~a; }
struct S{int a;}; void f(struct S s){ !s; }
int f(void){ return sizeof f; }
int f(void){ return sizeof(void); }
struct S{int a:2;}; int f(struct S s){ return sizeof s.a; }
int f(void){ return _Alignof(int[]); }
struct S{int a;}; void f(struct S s){ (struct S)s; }
void f(int*p){ (float)p; }
void f(double d){ (int*)d; }
void f(double d){ d%2; }
void f(int*p){ p+p; }
void f(int*p,long*q){ p-q; }
void f(void(*p)(void)){ p+1; }
void f(double d){ d<<1; }
void f(int*p){ p<0; }
void f(int*p,long*q){ p<q; }
void f(void(*p)(void)){ p<p; }
void f(_Complex float z){ z<z; }
void f(int*p){ p==1; }
void f(void(*p)(void),void*q){ p==q; }
void f(int*p){ 1?p:1; }
void f(int*p,long*q){ 1?p:q; }
void f(void){ 1?(void)0:1; }
void f(int*p,const int*q){ p=q; }
void f(void(*p)(void),void*q){ p=q; }
void f(char*p,unsigned char*q){ p=q; }
void f(char**p,const char**q){ q=p; }
struct S{const int a;}; void f(struct S s){ s=s; }
void f(void){ int a[2]; a=a; }
void f(int*p){ p*=2; }
void f(int*p,int i){ i+=p; }
int a = (1,2);
enum { A = 2147483647+1 };
int a = 1/0;
int a = 99999999999999999999;
int a = '\777';
int a = '\u0041';
char *a = "\ud800";
char *a = u8"a" L"b";
int a; static int a;
static int a; int a;
int f(int); int f(long);
int f(char); int f();
extern int a[2]; extern int a[3];
static int a[];
void f(void){ static void g(void); }
void f(void){ int a[]; }
void v;
void f(const void);
int main(void){ x; }
#define A 1\n#define A 2
#define A(a,a) 1
#define A(a) #b
#define A ## b
#define A(a) a\nint x = A(1,2);
#define A __VA_ARGS__
#define A+1
#define A(a,...) a\nint x = A(1);
#define defined 1
#undef __LINE__
#if 1.0\n#endif
#if 1,2\n#endif
#include nothing
#line 0
#else
#ifdef A B\n#endif
END
