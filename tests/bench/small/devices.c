/* What the programs of small devices do. -DK=n picks one kernel; the exit status is a checksum.
 * C89, for cc65, and with 16-bit int. */
typedef unsigned char u8;
typedef unsigned int u16;
#ifdef __GNUC__
#define F __attribute__((noinline))
#else
#define F
#endif

u8 buf[200];

#if K == 1
struct body { int x, y; signed char dx, dy; u8 bounces; };
struct body bodies[12];

F void move(struct body *b)
{
    b->x += b->dx;
    b->y += b->dy;
    if (b->x < 0 || b->x > 319) { b->dx = -b->dx; b->bounces++; }
    if (b->y < 0 || b->y > 199) { b->dy = -b->dy; b->bounces++; }
}

F u8 structs(void)
{
    u8 i, frame, sum = 0;
    struct body *b;

    for (i = 0, b = bodies; i < 12; i++, b++) {
        b->x = buf[i];
        b->y = buf[i + 12] >> 1;
        b->dx = (buf[i + 24] & 31) - 16;
        b->dy = (buf[i + 36] & 31) - 16;
    }
    for (frame = 0; frame < 40; frame++)
        for (i = 0; i < 12; i++)
            move(&bodies[i]);
    for (b = bodies; b != bodies + 12; b++)
        sum += b->x + b->y + b->bounces;
    return sum;
}
#define RUN structs()

#elif K == 2
const char *const commands[] = { "help", "led", "level", "list", "reset", "read" };
char line[] = "  LED on  Level 12 read  all List reset  now helper help";

F int compare(const char *a, const char *b)
{
    while (*a && *a == *b)
        a++, b++;
    return (u8)*a - (u8)*b;
}

F const char *next_word(const char *from, char *to)
{
    char c;

    while (*from == ' ')
        from++;
    for (; (c = *from) != 0 && c != ' '; from++) {
        if (c >= 'A' && c <= 'Z')
            c += 'a' - 'A';
        *to++ = c;
    }
    *to = 0;
    return from;
}

F u8 strings(void)
{
    char word[12];
    const char *rest = line;
    u8 i, sum = 0;

    while (*rest) {
        rest = next_word(rest, word);
        for (i = 0; i < 6 && compare(word, commands[i]); i++)
            continue;
        sum = sum * 3 + i;
    }
    return sum;
}
#define RUN strings()

#elif K == 3
int taps[8] = { 3, -11, 27, 45, 45, 27, -11, 3 };

F int filter(const u8 *samples, u8 count)
{
    int peak = 0, sum;
    u8 i;

    for (; count; count--, samples++) {
        for (sum = 0, i = 0; i < 8; i++)
            sum += taps[i] * (samples[i] - 128);
        if (sum > peak)
            peak = sum;
    }
    return peak >> 3;
}
#define RUN filter(buf, 100)

#elif K == 4
struct ring { volatile u8 head, tail; u8 bytes[32]; } queue;

F u8 put(struct ring *r, u8 byte)
{
    u8 next = (r->head + 1) & 31;

    if (next == r->tail)
        return 0;
    r->bytes[r->head] = byte;
    r->head = next;
    return 1;
}

F int get(struct ring *r)
{
    u8 byte;

    if (r->head == r->tail)
        return -1;
    byte = r->bytes[r->tail];
    r->tail = (r->tail + 1) & 31;
    return byte;
}

F u8 ring(void)
{
    u8 sent = 0, sum = 0;
    int byte;

    while (sent < 200) {
        while (sent < 200 && put(&queue, buf[sent]))
            sent++;
        while ((byte = get(&queue)) >= 0)
            sum = (sum << 1 | sum >> 7) ^ byte;
    }
    return sum;
}
#define RUN ring()

#elif K == 5
enum { IDLE, ADDRESS, LENGTH, PAYLOAD, ESCAPED, CHECKSUM };
u8 state, remaining, total;
u16 good, bad;

F void receive(u8 byte)
{
    switch (state) {
    case IDLE: if (byte & 1) state = ADDRESS; break;
    case ADDRESS: total = byte; state = byte < 224 ? LENGTH : IDLE; break;
    case LENGTH: remaining = (byte & 7) + 1; state = PAYLOAD; break;
    case PAYLOAD:
        if (byte >= 240) { state = ESCAPED; break; }
        total += byte;
        if (--remaining == 0) state = CHECKSUM;
        break;
    case ESCAPED: total += byte ^ 0x20; state = PAYLOAD; break;
    case CHECKSUM: if ((total ^ byte) & 4) bad++; else good++; state = IDLE; break;
    }
}

F u8 states(void)
{
    u8 i;

    for (i = 0; i < 200; i++)
        receive(buf[i]);
    return good * 8 + bad + total;
}
#define RUN states()

#elif K == 6
struct channel { unsigned enabled : 1, mode : 3, divider : 4, count : 6, overflows : 2; };
struct channel channels[4];

F void tick(struct channel *c, u8 input)
{
    if (input & 0x40)
        c->enabled = !c->enabled;
    if (!c->enabled)
        return;
    c->mode = input;
    c->divider = c->divider + c->mode;
    if (c->divider < 8 && (c->count = c->count + 5) < 5)
        c->overflows = c->overflows + 1;
}

F u8 bitfields(void)
{
    u8 i, sum = 0;

    for (i = 0; i < 200; i++)
        tick(&channels[i & 3], buf[i]);
    for (i = 0; i < 4; i++)
        sum += channels[i].count + channels[i].divider + channels[i].overflows;
    return sum;
}
#define RUN bitfields()

#elif K == 7
const u16 crc_of_nibble[16] = {
    0x0000, 0x1021, 0x2042, 0x3063, 0x4084, 0x50a5, 0x60c6, 0x70e7,
    0x8108, 0x9129, 0xa14a, 0xb16b, 0xc18c, 0xd1ad, 0xe1ce, 0xf1ef
};

F u16 lookup(const u8 *p, u8 n)
{
    u16 crc = 0xffff;

    for (; n; n--, p++) {
        crc = crc << 4 ^ crc_of_nibble[crc >> 12 ^ *p >> 4];
        crc = crc << 4 ^ crc_of_nibble[crc >> 12 ^ (*p & 15)];
    }
    return crc;
}
#define RUN lookup(buf, 200)

#elif K == 8
F char *spell(u16 value, char *end)
{
    *--end = 0;
    do
        *--end = '0' + value % 10;
    while (value /= 10);
    return end;
}

F u16 parse(const char *text)
{
    u16 value = 0;

    while (*text >= '0' && *text <= '9')
        value = value * 10 + (*text++ - '0');
    return value;
}

F u8 decimal(void)
{
    char text[6];
    u8 i, sum = 0;

    for (i = 0; i < 40; i += 2)
        sum += parse(spell((u16)buf[i] << 8 | buf[i + 1], text + 6)) + text[3];
    return sum;
}
#define RUN decimal()

#elif K == 9
u16 left[6][6], right[6][6], product[6][6];

F u8 matrix(void)
{
    u8 i, j, k;
    u16 sum;

    for (i = 0; i < 6; i++)
        for (j = 0; j < 6; j++) {
            left[i][j] = buf[i * 6 + j];
            right[j][i] = buf[100 + i * 6 + j];
        }
    for (i = 0; i < 6; i++)
        for (j = 0; j < 6; j++) {
            for (sum = 0, k = 0; k < 6; k++)
                sum += left[i][k] * right[k][j];
            product[i][j] = sum;
        }
    return product[1][2] + (product[5][4] >> 8);
}
#define RUN matrix()

#else
#define RUN buf[9]
#endif

int main(void)
{
    u8 i, x = 1;

    for (i = 0; i < 200; i++)
        buf[i] = x = x * 5 + 1;
    return (u8)RUN & 127;
}
