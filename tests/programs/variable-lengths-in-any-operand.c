/* The size of a variable-length row is known only once the pointer to it has been evaluated. */
#include "check.h"

static char buffer[200];

static int offset(const void *pointer) { return (const char *)pointer - buffer; }
static int parameter(int n, char rows[][n + 1]) { return offset(2 + rows); }
static int old_style(n, rows) int n; char rows[][n + 1]; { return offset(2[rows]); }
static void *start(void) { return buffer; }

int main(void) {
    int n = OPAQUE(int, 3), yes = OPAQUE(int, 1), no = OPAQUE(int, 0), calls = 0;
    void *cursor = buffer;
    char (*declared)[n + 4] = (void *)buffer;

    CHECK(offset(2 + (char (*)[n])buffer) == 6);
    CHECK(offset((char (*)[n])buffer + 2) == 6);
    CHECK(offset(n[(char (*)[n + 1])buffer]) == 12);
    CHECK(offset(1[1[(char (*)[n][n + 2])buffer]]) == 20);
    CHECK(offset(2 + ({ int m = n * 3; (char (*)[m])buffer; })) == 18);
    CHECK(offset(2 + (char (*)[n + 2]){(void *)buffer}) == 10);
    CHECK(offset(2 + (__typeof__((char (*)[n + 3])0))buffer) == 12);
    CHECK(offset(2 + (calls++, (char (*)[n + 5])buffer)) == 16 && calls == 1);
    CHECK(offset((char (*)[n])(buffer + 9) - 2) == 3);
    CHECK((char (*)[n])(buffer + 9) - (char (*)[n])buffer == 3);
    CHECK(parameter(n, (void *)buffer) == 8 && old_style(n, buffer) == 8);

    CHECK(offset(({ __auto_type p = (char (*)[n])cursor; p += 2; p--; 1 + p; })) == 6);
    CHECK(sizeof *(1 + (char (*)[n + 6])start()) == 9);

    CHECK(offset(2 + (yes ? (char (*)[n + 7])buffer : (char (*)[n + 7])buffer)) == 20);
    CHECK(offset(2 + (no ? (char (*)[n + 8])buffer : (char (*)[n + 8])buffer)) == 22);
    CHECK(offset((no ? (char (*)[n + 4])buffer : declared) + 1) == 7);
    CHECK(sizeof **(no ? (char (*)[n][n + 9])buffer : (char (*)[n][n + 9])buffer) == 12);
    CHECK(sizeof *((char (*)[n + 4])(no ? buffer : 0) ?: declared) == 7);
    CHECK(offset(1 + (no ? (char (*(*)(void))[n + 9])start : (char (*(*)(void))[n + 9])start)()) == 12);
    return 0;
}
