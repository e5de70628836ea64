/* A variable length is computed once, where its declarator stands, and then belongs to the type. */
#include "check.h"

static int corner(int rows, int columns, int grid[rows++][columns]) { return grid[rows - 2][COUNT(*grid) - 1]; }
static int stride(int, char (*)[*]);
static int stride(n, row) int n; char (*row)[n + 1]; { return (char *)(row + 1) - (char *)row; }

int main(void)
{
    int n = 2, grid[2][3] = { { 1, 2, 3 }, { 4, 5, 6 } };
    typedef int Row[++n];
    Row first, *rows = grid;

    n = 10;
    CHECK(COUNT(first) == 3 && sizeof(Row[2]) == sizeof grid && rows[1][1] == 5);
    CHECK(&rows[2] - rows == 2 && (*++rows)[0] == 4);
    CHECK(corner(2, 3, grid) == 6 && stride(4, (char (*)[5])grid) == 5);
    CHECK(sizeof(char[n++]) == 10 && n == 11);
    CHECK(sizeof *rows-- == sizeof first && rows == grid);
    CHECK(sizeof(char (*)[n++]) == sizeof(void *) && n == 11);
    CHECK((*((int (*)[n -= 9])grid + 1))[0] == 3 && n == 2);

    __typeof__(char[n++]) a, b;
    __auto_type whole = &a;

    CHECK(sizeof a + sizeof b == 4 && sizeof *whole == 2 && n == 3);
    return 0;
}
