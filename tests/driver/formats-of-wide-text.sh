# needs: bare
cat > wide.c <<'C'
#include <stddef.h>
#include <stdio.h>
int main(void)
{
    wchar_t word[4] = L"xxx", letter;

    sscanf("ab c", "%ls %lc", word, &letter);
    printf("%3ls|%-2lc|%.1ls|", word, letter, word);
    printf("%d", printf("%ls", L"\xe9"));
}
C
same ' ab|c |a|-1' "$(cc -Os -w --run wide.c)"
