/* Ciphers and digests: XTEA in counter mode, RC4, a ChaCha block and CRC-32. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static uint32_t load32(const uint8_t *p) {
    return p[0] | (uint32_t)p[1] << 8 | (uint32_t)p[2] << 16 | (uint32_t)p[3] << 24;
}

static void store32(uint8_t *p, uint32_t x) {
    for (int i = 0; i < 4; i++, x >>= 8)
        p[i] = x;
}

void xtea(uint32_t v[2], const uint32_t key[4]) {
    uint32_t a = v[0], b = v[1], sum = 0;
    for (int round = 0; round < 32; round++) {
        a += ((b << 4 ^ b >> 5) + b) ^ (sum + key[sum & 3]);
        sum += 0x9e3779b9;
        b += ((a << 4 ^ a >> 5) + a) ^ (sum + key[sum >> 11 & 3]);
    }
    v[0] = a;
    v[1] = b;
}

void xtea_stream(uint8_t *data, size_t length, const uint8_t secret[16], uint32_t nonce) {
    uint32_t key[4], block[2];
    uint8_t pad[8];
    for (int i = 0; i < 4; i++)
        key[i] = load32(secret + 4 * i);
    for (size_t at = 0; at < length; at++) {
        if (at % 8 == 0) {
            block[0] = nonce;
            block[1] = at / 8;
            xtea(block, key);
            store32(pad, block[0]);
            store32(pad + 4, block[1]);
        }
        data[at] ^= pad[at % 8];
    }
}

struct rc4 { uint8_t i, j, s[256]; };

static void swap(uint8_t *a, uint8_t *b) {
    uint8_t t = *a;
    *a = *b;
    *b = t;
}

void rc4_start(struct rc4 *c, const uint8_t *key, uint8_t length) {
    uint8_t j = 0;
    for (int i = 0; i < 256; i++)
        c->s[i] = i;
    for (int i = 0; i < 256; i++) {
        j += c->s[i] + key[i % length];
        swap(&c->s[i], &c->s[j]);
    }
    c->i = c->j = 0;
}

uint8_t rc4_next(struct rc4 *c) {
    c->j += c->s[++c->i];
    swap(&c->s[c->i], &c->s[c->j]);
    return c->s[(uint8_t)(c->s[c->i] + c->s[c->j])];
}

static uint32_t rotate(uint32_t x, int n) { return x << n | x >> (32 - n); }

static void quarter(uint32_t *x, int a, int b, int c, int d) {
    x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 16);
    x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 12);
    x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 8);
    x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 7);
}

void chacha(uint8_t out[64], const uint32_t state[16]) {
    uint32_t x[16];
    memcpy(x, state, sizeof x);
    for (int round = 0; round < 20; round += 2) {
        for (int i = 0; i < 4; i++)
            quarter(x, i, 4 + i, 8 + i, 12 + i);
        for (int i = 0; i < 4; i++)
            quarter(x, i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4);
    }
    for (int i = 0; i < 16; i++)
        store32(out + 4 * i, x[i] + state[i]);
}

uint32_t crc32(uint32_t crc, const void *data, size_t length) {
    const uint8_t *p = data;
    for (crc = ~crc; length; length--) {
        crc ^= *p++;
        for (int k = 8; k > 0; k--)
            crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
    }
    return ~crc;
}

int main(void) {
    static struct rc4 stream;
    static uint32_t state[16] = {0x61707865, 0x3320646e, 0x79622d32, 0x6b206574};
    uint8_t block[64];
    chacha(block, state);
    uint32_t before = crc32(0, block, 64);
    xtea_stream(block + 16, 40, block, 7);
    xtea_stream(block + 16, 40, block, 7);
    rc4_start(&stream, (const uint8_t *)"Key", 3);
    return block[0] != 0x76 || crc32(0, block, 64) != before || rc4_next(&stream) != 0xeb ||
           crc32(0, "123456789", 9) != 0xcbf43926;
}
