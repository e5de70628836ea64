/* Arithmetic on longs, ciphers, searches and codes. -DK=n picks one kernel; the exit status is a checksum.
 * C89, for cc65, and with 16-bit int. */
typedef unsigned char u8;
typedef unsigned int u16;
typedef unsigned long u32;
#ifdef __GNUC__
#define F __attribute__((noinline))
#else
#define F
#endif

u8 buf[200];

#if K == 1
F void encipher(u32 *v, const u32 *key)
{
    u32 a = v[0], b = v[1], sum = 0;
    u8 round;

    for (round = 0; round < 32; round++) {
        a += ((b << 4 ^ b >> 5) + b) ^ (sum + key[sum & 3]);
        sum += 0x9e3779b9UL;
        b += ((a << 4 ^ a >> 5) + a) ^ (sum + key[sum >> 11 & 3]);
    }
    v[0] = a;
    v[1] = b;
}

u32 block[2], key[4];

F u8 xtea(void)
{
    key[1] = buf[7];
    encipher(block, key);
    return block[0] ^ block[1] >> 24;
}
#define RUN xtea()

#elif K == 2
u8 box[256];

F u8 rc4(void)
{
    u8 i = 0, j = 0, t, n, sum = 0;

    do box[i] = i; while (++i);
    do {
        t = box[i];
        j += t + buf[i & 15];
        box[i] = box[j];
        box[j] = t;
    } while (++i);
    for (j = 0, n = 0; n < 200; n++) {
        t = box[++i];
        j += t;
        box[i] = box[j];
        box[j] = t;
        sum += buf[n] ^= box[(u8)(t + box[i])];
    }
    return sum;
}
#define RUN rc4()

#elif K == 3
struct pid { int p, i, d, last; long sum; } motor;

F int control(struct pid *c, int error)
{
    long out;

    c->sum += error;
    out = (long)c->p * error + c->i * c->sum + (long)c->d * (error - c->last);
    c->last = error;
    out >>= 8;
    return out > 1000 ? 1000 : out < -1000 ? -1000 : (int)out;
}

F u8 pid(void)
{
    int speed = 0;
    u8 i;

    motor.p = 300, motor.i = 20, motor.d = 50;
    for (i = 0; i < 50; i++)
        speed += control(&motor, buf[i] * 2 - speed) / 4;
    return speed;
}
#define RUN pid()

#elif K == 4
F u16 root(u32 n)
{
    u32 result = 0, bit = 1UL << 30;

    while (bit > n)
        bit >>= 2;
    for (; bit; bit >>= 2)
        if (n >= result + bit) {
            n -= result + bit;
            result = (result >> 1) + bit;
        } else
            result >>= 1;
    return result;
}

F u8 roots(void)
{
    u8 i, sum = 0;

    for (i = 0; i < 20; i++)
        sum += root((u32)buf[i] << 16 | buf[i + 1]);
    return sum;
}
#define RUN roots()

#elif K == 5
int sorted[100];

F int find(const int *list, int count, int wanted)
{
    int low = 0, high = count - 1, middle;

    while (low <= high) {
        middle = (low + high) >> 1;
        if (list[middle] == wanted)
            return middle;
        if (list[middle] < wanted)
            low = middle + 1;
        else
            high = middle - 1;
    }
    return -1;
}

F u8 search(void)
{
    int i, sum = 0;

    for (i = 0; i < 100; i++)
        sorted[i] = i * 3 - 40;
    for (i = 0; i < 100; i++)
        sum += find(sorted, 100, buf[i]);
    return sum;
}
#define RUN search()

#elif K == 6
char text[280];

F char letter(u8 n)
{
    return n < 26 ? 'A' + n : n < 52 ? 'a' + n - 26 : n < 62 ? '0' + n - 52 : n == 62 ? '+' : '/';
}

F u8 base64(const u8 *in, u8 groups)
{
    char *out = text;

    for (; groups; groups--, in += 3) {
        *out++ = letter(in[0] >> 2);
        *out++ = letter((in[0] & 3) << 4 | in[1] >> 4);
        *out++ = letter((in[1] & 15) << 2 | in[2] >> 6);
        *out++ = letter(in[2] & 63);
    }
    return text[17] + out[-1];
}
#define RUN base64(buf, 66)

#elif K == 7
u8 columns[6];

F u16 queens(u8 row)
{
    u16 count = 0;
    u8 column, other;

    if (row == 6)
        return 1;
    for (column = 0; column < 6; column++) {
        for (other = 0; other < row; other++)
            if (columns[other] == column || columns[other] + other == column + row || columns[other] + row == column + other)
                break;
        if (other == row) {
            columns[row] = column;
            count += queens(row + 1);
        }
    }
    return count;
}
#define RUN queens(buf[0] - 6)

#elif K == 8
struct node { struct node *next; int key; } nodes[40];

F struct node *insert(struct node *list, struct node *node)
{
    struct node **link = &list;

    while (*link && (*link)->key < node->key)
        link = &(*link)->next;
    node->next = *link;
    *link = node;
    return list;
}

F u8 lists(void)
{
    struct node *list = 0;
    u8 i, sum = 0;

    for (i = 0; i < 40; i++) {
        nodes[i].key = buf[i] - 100;
        list = insert(list, &nodes[i]);
    }
    for (; list; list = list->next)
        sum = sum * 3 + list->key;
    return sum;
}
#define RUN lists()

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
