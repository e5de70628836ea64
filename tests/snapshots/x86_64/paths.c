int other(int);
void fail(void) __attribute__((noreturn));

int early_exit_makes_no_frame(const int *p, int n)
{
    if (!p)
        return n;
    return other(*p) + other(n);
}

int only_the_failure_makes_a_frame(const int *p, unsigned i)
{
    if (i > 99)
        fail();
    return p[i];
}

int each_handler_dispatches(void **program, int n)
{
    static void *const handlers[] __attribute__((used)) = { &&step, &&twice, &&stop };

step:
    n += 3;
    goto **program++;
twice:
    n *= 2;
    goto **program++;
stop:
    return n;
}
