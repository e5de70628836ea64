/* Fixed-point signal processing: FIR, biquad, median, PID, square root and CORDIC. */
#include <stdint.h>

enum { TAPS = 16 };
struct fir { const int16_t *taps; int16_t past[TAPS]; uint8_t at; };
struct biquad { int16_t b0, b1, b2, a1, a2, x1, x2, y1, y2; };
struct pid { int16_t p, i, d, least, most, last; int32_t sum; };

static int16_t saturate(int32_t x) { return x > INT16_MAX ? INT16_MAX : x < INT16_MIN ? INT16_MIN : x; }

int16_t fir(struct fir *f, int16_t sample) {
    int32_t sum = 1 << 14;
    f->past[f->at] = sample;
    for (int k = 0; k < TAPS; k++)
        sum += (int32_t)f->taps[k] * f->past[(f->at - k) & (TAPS - 1)];
    if (++f->at == TAPS)
        f->at = 0;
    return saturate(sum >> 15);
}

void biquad(struct biquad *q, int16_t *samples, unsigned count) {
    for (unsigned n = 0; n < count; n++) {
        int32_t sum = (int32_t)q->b0 * samples[n] + (int32_t)q->b1 * q->x1 + (int32_t)q->b2 * q->x2;
        sum -= (int32_t)q->a1 * q->y1 + (int32_t)q->a2 * q->y2;
        q->x2 = q->x1;
        q->x1 = samples[n];
        q->y2 = q->y1;
        samples[n] = q->y1 = saturate(sum / 16384);
    }
}

int16_t median(const int16_t *samples, uint8_t count) {
    int16_t sorted[9];
    for (uint8_t i = 0; i < count; i++) {
        uint8_t j = i;
        for (; j > 0 && sorted[j - 1] > samples[i]; j--)
            sorted[j] = sorted[j - 1];
        sorted[j] = samples[i];
    }
    return count & 1 ? sorted[count / 2] : (sorted[count / 2 - 1] + sorted[count / 2]) / 2;
}

int16_t pid(struct pid *c, int16_t wanted, int16_t measured) {
    int16_t error = saturate((int32_t)wanted - measured);
    int32_t out = (int32_t)c->p * error + c->sum + (int32_t)c->d * (c->last - measured);
    c->last = measured;
    out >>= 8;
    if (out > c->most)
        return c->most;
    if (out < c->least)
        return c->least;
    c->sum += (int32_t)c->i * error;
    return out;
}

uint16_t root(uint32_t x) {
    uint32_t result = 0, bit = 1ul << 30;
    while (bit > x)
        bit >>= 2;
    for (; bit; bit >>= 2) {
        if (x >= result + bit) {
            x -= result + bit;
            result = (result >> 1) + bit;
        } else {
            result >>= 1;
        }
    }
    return result;
}

void sine_cosine(int16_t angle, int16_t *sine, int16_t *cosine) {
    static const int16_t steps[] = {8192, 4836, 2555, 1297, 651, 326, 163, 81, 41, 20, 10, 5};
    int16_t x = 9949, y = 0;
    for (unsigned i = 0; i < sizeof steps / sizeof *steps; i++) {
        int16_t dx = y >> i, dy = x >> i;
        if (angle >= 0)
            x -= dx, y += dy, angle -= steps[i];
        else
            x += dx, y -= dy, angle += steps[i];
    }
    *sine = y;
    *cosine = x;
}

int32_t scale(int32_t x, int32_t gain) { return (int64_t)x * gain >> 16; }

int main(void) {
    static const int16_t taps[TAPS] = {8192, 8192, 8192, 8192};
    struct fir average = {taps};
    struct biquad low = {4096, 8192, 4096};
    struct pid loop = {64, 64, 0, -1000, 1000};
    int16_t wave[9], sine, cosine, plant = 0;
    for (int i = 0; i < 9; i++)
        wave[i] = fir(&average, 1000);
    biquad(&low, wave, 9);
    for (int i = 0; i < 100; i++)
        plant = pid(&loop, 500, plant);
    sine_cosine(8192, &sine, &cosine);
    return median(wave, 9) != 937 || plant < 495 || plant > 505 || scale(1000, 0x18000) != 1500 ||
           root((int32_t)sine * sine + (int32_t)cosine * cosine) / 200 != 81;
}
