# needs: input
# The functions of stdio.h read the compiler's standard input, in turn and without losing a character.
cat > read.c <<'C'
#include <stdio.h>
#include <unistd.h>
int main(void)
{
    char line[8], word[8];
    int a, b, count = 0;

    printf("%c", getchar());
    printf("%s|", fgets(line, sizeof line, stdin));
    printf("%s", fgets(line, sizeof line, stdin));
    a = scanf("%d%7s", &b, word);
    printf("%d %d %s|", a, b, word);
    ungetc('<', stdin);
    printf("%d %.4s|", (int)fread(line, 2, 2, stdin), line);
    printf("%d %d|", (int)read(0, line, sizeof line), feof(stdin) != 0);
    for (a = 0; fscanf(stdin, "%x,", &b) == 1; count++)
        a += b;
    printf("%d %d %d|", count, a, getc(stdin));
    printf("%d %d", getchar() == EOF && !fgets(line, 8, stdin) && scanf("%d", &a) == EOF, feof(stdin) != 0);
}
C
same $'ab c d e|f\n2 -12 x3|2 < yz|2 0|2 42 255|1 1' "$(printf 'ab c d ef\n -12x3 yzw\n1f, b,\377' | cc -Os --run read.c)"
