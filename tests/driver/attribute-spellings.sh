# In brackets, an attribute that is not the standard's needs its vendor.
cat > t.c <<'END'
struct [[packed]] plain { char c; int i [[aligned(64)]]; };
struct [[gnu::packed]] tight { char c; int i; };
_Static_assert(sizeof(struct plain) == 2 * sizeof(int), "");
_Static_assert(sizeof(struct tight) == 1 + sizeof(int), "");
[[__nodiscard__]] int f(void);
END
same 2 "$(cc -c t.c 2>&1 | grep -c 'unknown attribute')"

# A transparent union stands for each member, whatever its qualifiers.
cat > u.c <<'END'
typedef union __attribute__((transparent_union)) { int *__restrict i; long *const l; } either;
static int first(either e) { return *e.i; }
int (*with_int)(int *) = first, (*with_long)(long *) = first;
int main(void) { int zero = 0; return with_int(&zero); }
END
cc -Werror --run u.c
