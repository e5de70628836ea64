/* Long runs of plain numbers in an initializer, which the compiler holds in a packed form. */
#include "check.h"

#define TEN 0, 1, 2, 3, 4, 5, 6, 7, 8, 200
#define HUNDRED TEN, TEN, TEN, TEN, TEN, TEN, TEN, TEN, TEN, TEN

static const unsigned char bytes[] = { HUNDRED, HUNDRED };
static signed char wrapped[150] = { HUNDRED };
static long long mixed[] = { HUNDRED, 0x100000000, HUNDRED, -1, 2.5, HUNDRED };
static short rows[][70] = { HUNDRED, HUNDRED };
static int changed[] = { [5] = 9, HUNDRED, [50] = 77, 78 };
static struct { char first; int table[80]; double rest[19]; } record = { HUNDRED };
static _Bool truths[] = { HUNDRED };
static short repeated[3][100] = { [0 ... 2] = { HUNDRED } };
static int folded = bytes[119] + bytes[153];

static int value(int index)
{
    return index % 10 == 9 ? 200 : index % 10;
}

int main(void)
{
    unsigned local[120] = { OPAQUE(int, 5), HUNDRED, [30] = 31 };

    CHECK(COUNT(bytes) == 200 && COUNT(mixed) == 303 && COUNT(rows) == 3 && COUNT(changed) == 106);
    CHECK(folded == 203);
    CHECK(mixed[100] == 0x100000000 && mixed[201] == -1 && mixed[202] == 2);
    CHECK(local[0] == 5 && local[101] == 0 && local[119] == 0);
    CHECK(wrapped[100] == 0 && rows[2][60] == 0 && changed[5] == 9);
    for (int i = 0; i < 200; i++)
        CHECK(bytes[i] == value(i) && rows[i / 70][i % 70] == value(i));
    for (int i = 0; i < 100; i++) {
        CHECK(wrapped[i] == (signed char)value(i) && truths[i] == (value(i) != 0));
        CHECK(mixed[i] == value(i) && mixed[101 + i] == value(i) && mixed[203 + i] == value(i));
        CHECK(changed[6 + i] == (i == 44 ? 77 : i == 45 ? 78 : value(i)));
        CHECK(repeated[0][i] == value(i) && repeated[2][i] == value(i));
        CHECK(local[1 + i] == (i == 29 ? 31 : value(i)));
        CHECK((i == 0 ? record.first : i <= 80 ? record.table[i - 1] : record.rest[i - 81]) == value(i));
    }
    return 0;
}
