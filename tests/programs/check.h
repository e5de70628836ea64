/* What the self-checking programs share. It needs little of a machine: no printf, no division. */
int putchar(int);
void exit(int);

/* Keeps a function from being inlined into the check. */
#define APART static __attribute__((noinline))

/* A value that the compiler cannot fold. */
#define OPAQUE(type, value) ((volatile type){ value })

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Ends the program with a failure, naming the line, unless the condition holds. */
#define CHECK(...) check_line(!!(__VA_ARGS__), __LINE__)

APART void check_line(int holds, int line)
{
    static const int powers[] = { 1000, 100, 10, 1 };

    if (holds)
        return;
    for (const char *text = "failed at line "; *text; text++)
        putchar(*text);
    for (int i = 0; i < 4; i++) {
        int digit = '0';

        for (; line >= powers[i]; line -= powers[i])
            digit++;
        putchar(digit);
    }
    putchar('\n');
    exit(1);
}
