/* Runs a short session in an in-memory database and prints each row. */
#include <stdio.h>
#include "sqlite3.h"

static const char session[] =
    "CREATE TABLE item(id INTEGER PRIMARY KEY, kind INT, name TEXT, mass REAL);"
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)"
    "  INSERT INTO item SELECT i, i * 7919 % 5, printf('item-%04x', i * 40503 % 65536), i / 8.0 FROM n;"
    "CREATE INDEX by_name ON item(name);"
    "SELECT kind, count(*), sum(mass), min(name) FROM item GROUP BY kind ORDER BY kind;"
    "BEGIN; DELETE FROM item WHERE id % 3 = 0; SELECT count(*) FROM item; ROLLBACK;"
    "UPDATE item SET mass = -mass WHERE name LIKE '%a_';"
    "SELECT count(*), total(a.mass) FROM item a JOIN item b ON a.id = b.id * 2 WHERE b.kind = 1;"
    "SELECT id, rank() OVER (ORDER BY name DESC) FROM item WHERE id < 5 ORDER BY id;"
    "SELECT 9223372036854775807 / -7, 1 << 40, round(2.0 / 3, 5), CAST(1e18 AS INT), hex('burg');"
    "SELECT date('2024-02-28', '+2 days'), json_extract('{\"a\":[1,2.5]}', '$.a[1]');"
    "PRAGMA integrity_check;";

static int print_row(void *unused, int count, char **values, char **names)
{
    for (int i = 0; i < count; i++)
        printf("%s%c", values[i] ? values[i] : "NULL", i + 1 < count ? '|' : '\n');
    return 0;
}

int main(void)
{
    sqlite3 *database;
    char *error;

    if (sqlite3_open(":memory:", &database) != SQLITE_OK) return 1;
    if (sqlite3_exec(database, session, print_row, NULL, &error) != SQLITE_OK) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }
    return sqlite3_close(database);
}
