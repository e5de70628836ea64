# needs: linux
# With -fno-optimize-sibling-calls each call has its own frame, in a recursion too.
cat > calls.c <<'C'
void *origin(void);
void leaf(void);
void *relay(void) { return origin(); }
int down(int n) { if (n == 0) { leaf(); return 0; } return down(n - 1); }
C
cat > main.c <<'C'
void *relay(void);
int down(int);
static char *depth;
void *origin(void) { return __builtin_return_address(0); }
void leaf(void) { depth = __builtin_frame_address(0); }
int main(void)
{
    if ((unsigned long)relay() - (unsigned long)relay > 128)
        return 1;
    down(0);
    char *shallow = depth;
    down(100);
    return shallow - depth > 100 ? 0 : 2;
}
C
cc -O2 -fno-optimize-sibling-calls -c calls.c
cc --run main.c calls.o
