/* Checks the sizes, strides and lifetimes of variable-length arrays, and alloca. */
#include "check.h"

APART long trace(int n, long matrix[n][n])
{
    long total = 0;

    for (int i = 0; i < n; i++)
        total += matrix[i][i];
    return total;
}

APART int many(int a, int b, int c, int d, int e, int f, int g, int h) { return a + b + c + d + e + f + g + h; }

APART int with_alloca(int n)
{
    char *blocks[4];

    for (int i = 0; i < 4; i++) {
        blocks[i] = __builtin_alloca(n + i);
        blocks[i][0] = blocks[i][n - 1] = many(i, 0, 0, 0, 0, 0, 0, 1);
    }
    return blocks[0][0] + blocks[1][n - 1] * 10 + blocks[2][0] * 100 + blocks[3][n - 1] * 1000;
}

int main(void)
{
    int n = OPAQUE(int, 5), evaluated = 0;
    typedef long row[n++];
    row matrix[n - 1], *second = matrix + 1;

    for (int i = 0; i < 5; i++)
        for (int j = 0; j < 5; j++)
            matrix[i][j] = i * 10 + j;
    n = 99;
    CHECK(sizeof(row) == 5 * sizeof(long) && sizeof matrix == 25 * sizeof(long));
    CHECK(trace(5, matrix) == 110 && (*++second)[3] == 23 && second - matrix == 2);
    CHECK(sizeof(char[++evaluated + 1]) == 2 && evaluated == 1);
    CHECK(with_alloca(n) == 4321 && matrix[4][4] == 44);
    return 0;
}
