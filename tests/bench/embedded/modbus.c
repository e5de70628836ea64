/* A Modbus RTU slave: frames, registers, coils and exceptions. */
#include <stdint.h>
#include <string.h>

enum { REGISTERS = 32, COILS = 64, ILLEGAL_FUNCTION = 1, ILLEGAL_ADDRESS, ILLEGAL_VALUE };

struct slave {
    uint8_t address, length, frame[80], coils[COILS / 8];
    uint16_t registers[REGISTERS], errors, served;
};

uint16_t crc16(const uint8_t *data, unsigned length) {
    uint16_t crc = 0xffff;
    while (length--) {
        crc ^= *data++;
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
    }
    return crc;
}

static uint16_t get16(const uint8_t *p) { return (uint16_t)p[0] << 8 | p[1]; }

static void put16(uint8_t *p, uint16_t value) {
    p[0] = value >> 8;
    p[1] = value & 0xff;
}

static int seal(uint8_t *frame, int length) {
    uint16_t crc = crc16(frame, length);
    frame[length++] = crc;
    frame[length++] = crc >> 8;
    return length;
}

static int refuse(struct slave *s, uint8_t code) {
    s->errors++;
    s->frame[1] |= 0x80;
    s->frame[2] = code;
    return seal(s->frame, 3);
}

int serve(struct slave *s) {
    uint8_t *f = s->frame;
    if (s->length < 8 || (f[0] != s->address && f[0] != 0))
        return 0;
    if (crc16(f, s->length) != 0) {
        s->errors++;
        return -1;
    }
    uint16_t start = get16(f + 2), count = get16(f + 4);
    s->served++;
    switch (f[1]) {
    case 1:
        if (count == 0 || count > COILS)
            return refuse(s, ILLEGAL_VALUE);
        if (start > COILS - count)
            return refuse(s, ILLEGAL_ADDRESS);
        f[2] = (count + 7) / 8;
        memset(f + 3, 0, f[2]);
        for (uint16_t i = 0; i < count; i++, start++)
            if (s->coils[start / 8] & 1 << start % 8)
                f[3 + i / 8] |= 1 << i % 8;
        return seal(f, 3 + f[2]);
    case 3:
    case 4:
        if (count == 0 || count > REGISTERS)
            return refuse(s, ILLEGAL_VALUE);
        if (start > REGISTERS - count)
            return refuse(s, ILLEGAL_ADDRESS);
        f[2] = 2 * count;
        for (uint16_t i = 0; i < count; i++)
            put16(f + 3 + 2 * i, s->registers[start + i]);
        return seal(f, 3 + 2 * count);
    case 5:
        if (start >= COILS)
            return refuse(s, ILLEGAL_ADDRESS);
        if (count == 0xff00)
            s->coils[start >> 3] |= 1 << (start & 7);
        else if (count == 0)
            s->coils[start >> 3] &= ~(1 << (start & 7));
        else
            return refuse(s, ILLEGAL_VALUE);
        return seal(f, 6);
    case 6:
        if (start >= REGISTERS)
            return refuse(s, ILLEGAL_ADDRESS);
        s->registers[start] = count;
        return seal(f, 6);
    case 16:
        if (count > REGISTERS || f[6] != 2 * count || s->length != 9 + f[6])
            return refuse(s, ILLEGAL_VALUE);
        if (start > REGISTERS - count)
            return refuse(s, ILLEGAL_ADDRESS);
        for (uint16_t i = 0; i < count; i++)
            s->registers[start + i] = get16(f + 7 + 2 * i);
        return seal(f, 6);
    default:
        return refuse(s, ILLEGAL_FUNCTION);
    }
}

struct slave slave = {17};

int request(uint8_t function, uint16_t first, uint16_t second) {
    slave.frame[0] = slave.address;
    slave.frame[1] = function;
    put16(slave.frame + 2, first);
    put16(slave.frame + 4, second);
    slave.length = seal(slave.frame, 6);
    return serve(&slave);
}

int main(void) {
    request(6, 3, 0x1234);
    request(5, 9, 0xff00);
    if (request(3, 2, 2) != 9 || get16(slave.frame + 5) != 0x1234)
        return 1;
    if (request(1, 8, 4) != 6 || slave.frame[3] != 2)
        return 2;
    return request(9, 0, 0) != 5 || slave.errors != 1;
}
