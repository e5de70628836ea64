/* Tentative definitions, composite types, block-scope extern, inline and asm labels. */
#include "check.h"

int tentative;
int tentative;
int tentative = 4;
int never_initialized[];
int never_initialized[3];
static int internal;
extern int internal;
extern int sized_later[];

inline int with_definition(int n) { return n + 1; }
extern int with_definition(int);

static inline int internal_inline(void) { static int calls; return ++calls; }

extern inline __attribute__((gnu_inline)) int replaced(void) { return 1; }
int replaced(void) { return 1; }

int renamed(void) __asm__("true_name");
int true_name(void) { return 42; }

/* Nothing defines this, so the functions that call it must not be emitted. */
void missing(void);
static void unused(void) { missing(); }
static inline void unused_inline(void) { unused(); }

static int first_count(void) { static int count = 10; return count++; }
static int second_count(void) { static int count = 20; return count++; }

int main(void)
{
    int tentative = 0;
    int (*volatile pointer)(int) = with_definition;

    {
        extern int tentative;

        CHECK(tentative == 4);
    }
    CHECK(!tentative && !internal && COUNT(never_initialized) == 3 && sized_later[1] == 6);
    CHECK(pointer(1) == 2 && replaced() == 1 && renamed() == 42);
    internal_inline();
    CHECK(internal_inline() == 2);
    CHECK(first_count() + first_count() + second_count() == 41);
    if (sizeof(char) != 1)
        missing();
    switch (sizeof(char)) {
    case 2:
        missing();
    }
    return 0 && (missing(), 1);
}

int sized_later[] = { 5, 6 };
