/* A serial console: line editing, a table of commands, and settings kept in an EEPROM. */
#include <stdint.h>
#include <string.h>

struct settings { uint32_t baud; uint16_t timeout; uint8_t address, echo; char name[12]; };
struct command { const char *name, *help; uint8_t least, most; int (*run)(int, char **); };

static const struct settings defaults = {9600, 500, 1, 1, "node"};
static struct settings settings;
static uint8_t eeprom[64];
static char line[40];
static unsigned cursor;
volatile char console;
unsigned written;

void put_char(char c) {
    if (c == '\n')
        console = '\r';
    console = c;
    written++;
}

void put_text(const char *text) {
    while (*text)
        put_char(*text++);
}

void put_number(uint32_t n) {
    char digits[10];
    int count = 0;
    do digits[count++] = '0' + n % 10; while (n /= 10);
    while (count)
        put_char(digits[--count]);
}

static int get_number(const char *text, uint32_t most, uint32_t *out) {
    uint32_t n = 0;
    do {
        if (*text < '0' || *text > '9' || (n = n * 10 + (*text - '0')) > most) {
            put_text("bad number\n");
            return -1;
        }
    } while (*++text);
    *out = n;
    return 0;
}

static uint8_t checksum(const uint8_t *bytes, unsigned count) {
    uint8_t sum = 0x5a;
    for (unsigned i = 0; i < count; i++)
        sum = (sum << 1 | sum >> 7) + bytes[i];
    return sum;
}

static int save(int argc, char **argv) {
    memcpy(eeprom + 1, &settings, sizeof settings);
    eeprom[0] = checksum(eeprom + 1, sizeof settings);
    put_text("saved\n");
    return 0;
}

static int load(int argc, char **argv) {
    if (argc > 1 || eeprom[0] != checksum(eeprom + 1, sizeof settings)) {
        settings = defaults;
        put_text("defaults\n");
        return 1;
    }
    memcpy(&settings, eeprom + 1, sizeof settings);
    return 0;
}

static void show_one(const char *name, uint32_t value) {
    put_text(name);
    put_text(" = ");
    put_number(value);
    put_char('\n');
}

static int show(int argc, char **argv) {
    put_text(settings.name);
    put_char('\n');
    show_one("baud", settings.baud);
    show_one("timeout", settings.timeout);
    show_one("address", settings.address);
    return 0;
}

static int set(int argc, char **argv) {
    uint32_t n;
    if (strcmp(argv[1], "name") == 0) {
        strncpy(settings.name, argv[2], sizeof settings.name - 1);
    } else if (strcmp(argv[1], "baud") == 0) {
        if (get_number(argv[2], 1000000, &n))
            return -1;
        settings.baud = n;
    } else if (strcmp(argv[1], "timeout") == 0) {
        if (get_number(argv[2], 60000, &n))
            return -1;
        settings.timeout = n;
    } else if (strcmp(argv[1], "address") == 0) {
        if (get_number(argv[2], 247, &n))
            return -1;
        settings.address = n;
    } else if (strcmp(argv[1], "echo") == 0) {
        settings.echo = strcmp(argv[2], "off") != 0;
    } else {
        put_text("no such setting\n");
        return -1;
    }
    return 0;
}

static const struct command commands[] = {
    {"save", "", 0, 0, save}, {"load", "[defaults]", 0, 1, load}, {"show", "", 0, 0, show},
    {"set", "NAME VALUE", 2, 2, set}, {0},
};

int execute(char *text) {
    char *argv[4];
    int argc = 0;
    while (*text && argc < 4) {
        if (*text == ' ' || *text == '\t') {
            *text++ = 0;
            continue;
        }
        char end = *text == '"' ? *text++ : ' ';
        argv[argc++] = text;
        while (*text && *text != end)
            text++;
        if (*text)
            *text++ = 0;
    }
    if (argc == 0)
        return 0;
    for (const struct command *c = commands; c->name; c++) {
        if (strcmp(c->name, argv[0]))
            continue;
        if (argc > c->least && argc <= c->most + 1)
            return c->run(argc, argv);
        put_text("usage: ");
        put_text(c->name);
        put_char(' ');
        put_text(c->help);
        put_char('\n');
        return -1;
    }
    put_text(argv[0]);
    put_text("?\n");
    return -1;
}

void key(char c) {
    switch (c) {
    case '\r':
    case '\n':
        line[cursor] = 0;
        put_char('\n');
        put_text(execute(line) < 0 ? "! " : "> ");
        cursor = 0;
        break;
    case '\b':
    case 127:
        if (cursor) {
            cursor--;
            put_text("\b \b");
        }
        break;
    case 21:
        for (; cursor; cursor--)
            put_text("\b \b");
        break;
    default:
        if (c < ' ' || cursor == sizeof line - 1) {
            put_char('\a');
        } else {
            line[cursor++] = c;
            if (settings.echo)
                put_char(c);
        }
    }
}

int main(void) {
    for (const char *p = "load\nset baud 115201\b0\nset name \"a b\"\nsave\nset address 999\nload\nshow\n"; *p; p++)
        key(*p);
    return settings.baud != 115200 || settings.name[2] != 'b' || settings.address != 1;
}
