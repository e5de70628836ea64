#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#ifdef __linux__
#include <fenv.h>
#include <sys/mman.h>
#endif
int putchar(int);
void *malloc(size_t);
void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);

typedef signed char i8;
typedef unsigned char u8;
typedef short i16;
typedef unsigned short u16;
typedef __UINT32_TYPE__ u32;
typedef long long i64;
typedef unsigned long long u64;
typedef unsigned uint;
typedef unsigned long ulong;
typedef long double wide;
typedef __UINTPTR_TYPE__ address;

/* Links lead only to static nodes, and only `child` may be null. */
typedef struct node {
    struct node *next, *child;
    int key;
    u8 tag;
    unsigned bits : 5;
    float weight;
} node;

#define APART __attribute__((noinline))
#define INLINED inline __attribute__((always_inline))
/* These run outside the time in which signals come, and leave those to the random functions. */
#define FIRST static __attribute__((constructor(101)))
#define LAST static __attribute__((destructor(101)))

static u32 sum;
#define MIX(value) (sum = sum * 33 + (u32)(value))
#define MIX_REAL(value) MIX((long)((value) * 64))

/* What the optimizer cannot know. All stay zero. */
volatile int unknown;
int zeros[4];

/* Numbers that raise an exception, or trap, in an operation that is not guarded. */
#if __DBL_HAS_INFINITY__
double wilds[8] = { 0, 2.5, 1e300, -1e38, -7, 3e10, __builtin_nan(""), __builtin_inf() };
#else
double wilds[8] = { 0, 2.5, 1e38, -1e38, -7, 3e10, 1e20, -4e9 };
#endif

static inline double tame(double x) { return x > -1e4 && x < 1e4 ? x : 0.75; }

node nodes[6];

/* Two pointers to one allocated cell. */
void *cells[2];

/* `table` points to `bytes`, and `minus_pool` is the negated address of `pool`. */
u8 pool[8], bytes[8], *table;
address minus_pool;

/* The GAP bytes at `guard` may not be touched. Those on either side may. */
char *guard;
#ifdef __linux__
#define GAP 65536
#else
#define GAP 128
#endif

static APART void escape(jmp_buf target, int really) { if (really) longjmp(target, 1); }
static void release(uint *variable) { MIX(*variable); }

static APART void fill_node(node *p, int count, u8 seed)
{
    for (int i = 0; i < count; i++, seed += 37)
        p[i] = (node){ nodes + seed % 6, seed & 8 ? nodes + seed % 5 : 0, seed - 99, seed, i, seed / 4 };
}

static APART void mix_node(const node *p, int count)
{
    for (; count--; p++) {
        MIX(p->next - nodes), MIX(p->child ? p->child - nodes : -1);
        MIX(p->key), MIX(p->tag), MIX(p->bits), MIX_REAL(p->weight);
    }
}

/* The same two functions for a type of number. */
#define NUMBERS(type, lowest, mix) \
    static APART void fill_##type(type *p, int count, u8 seed) \
    { for (int i = 0; i < count; i++) p[i] = (seed + i * 5) % 16 + lowest; } \
    static APART void mix_##type(const type *p, int count) \
    { while (count--) mix(*p++); }

static APART void start(void)
{
#ifdef __linux__
    guard = (char *)mmap(0, 3 * GAP, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + GAP;
    mprotect(guard, GAP, PROT_NONE);
#else
    guard = (char *)malloc(3 * GAP) + GAP;
#endif
    cells[0] = malloc(8);
    cells[1] = (char *)cells[0] + unknown;
    table = bytes + unknown;
    minus_pool = unknown - (address)pool;
}

static APART void print(u32 number)
{
    for (int shift = 28; shift >= 0; shift -= 4)
        putchar("0123456789abcdef"[number >> shift & 15]);
    putchar('\n');
}

static APART void finish(void)
{
    print(sum);
#ifdef __linux__
    print(fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
#endif
}
