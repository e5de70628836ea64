/* A monochrome display: pixels, lines, circles, text and a run-length coded flush. */
#include <stdint.h>
#include <stdlib.h>

#define WIDTH 64
#define HEIGHT 32
typedef enum { CLEAR, SET, INVERT } ink;
typedef struct { int x, y, width, height; } rectangle;

static uint8_t screen[HEIGHT / 8][WIDTH], dirty;
static rectangle clip = {0, 0, WIDTH, HEIGHT};
volatile uint8_t spi_data, spi_status = 0x80, pins;

static const uint8_t digits[10][3] = {
    {31, 17, 31}, {18, 31, 16}, {29, 21, 23}, {21, 21, 31}, {7, 4, 31},
    {23, 21, 29}, {31, 21, 29}, {1, 1, 31}, {31, 21, 31}, {23, 21, 31},
};

static void send(uint8_t byte) {
    while (!(spi_status & 0x80)) {}
    spi_data = byte;
}

static void command(uint8_t byte) {
    pins &= ~4;
    send(byte);
    pins |= 4;
}

void display_start(uint8_t contrast) {
    command(0xae);
    command(0xa8);
    command(HEIGHT - 1);
    command(0x81);
    command(contrast);
    command(0x8d);
    command(0x14);
    command(0xaf);
}

void pixel(int x, int y, ink how) {
    if (x < clip.x || y < clip.y || x >= clip.x + clip.width || y >= clip.y + clip.height)
        return;
    uint8_t *cell = &screen[y >> 3][x], bit = 1 << (y & 7);
    switch (how) {
    case CLEAR: *cell &= ~bit; break;
    case SET: *cell |= bit; break;
    case INVERT: *cell ^= bit; break;
    }
    dirty |= 1 << (y >> 3);
}

void line(int x0, int y0, int x1, int y1, ink how) {
    int dx = abs(x1 - x0), dy = -abs(y1 - y0), error = dx + dy;
    int sx = x0 < x1 ? 1 : -1, sy = y0 < y1 ? 1 : -1;
    for (;;) {
        pixel(x0, y0, how);
        if (x0 == x1 && y0 == y1)
            break;
        int twice = 2 * error;
        if (twice >= dy)
            error += dy, x0 += sx;
        if (twice <= dx)
            error += dx, y0 += sy;
    }
}

void circle(int cx, int cy, int radius, ink how) {
    for (int x = radius, y = 0, error = 1 - radius; x >= y; y++) {
        pixel(cx + x, cy + y, how);
        pixel(cx - x, cy + y, how);
        pixel(cx + x, cy - y, how);
        pixel(cx - x, cy - y, how);
        pixel(cx + y, cy + x, how);
        pixel(cx - y, cy + x, how);
        pixel(cx + y, cy - x, how);
        pixel(cx - y, cy - x, how);
        error += error < 0 ? 2 * y + 3 : 2 * (y - --x) + 3;
    }
}

void fill(rectangle r, ink how) {
    for (int y = 0; y < r.height; y++)
        for (int x = 0; x < r.width; x++)
            pixel(r.x + x, r.y + y, how);
}

static int larger(int a, int b) { return a > b ? a : b; }
static int smaller(int a, int b) { return a < b ? a : b; }

void restrict_to(const rectangle *r) {
    clip.x = larger(r->x, 0);
    clip.y = larger(r->y, 0);
    clip.width = smaller(r->x + r->width, WIDTH) - clip.x;
    clip.height = smaller(r->y + r->height, HEIGHT) - clip.y;
}

int number(int x, int y, unsigned value) {
    if (value >= 10)
        x = number(x, y, value / 10);
    for (int column = 0; column < 3; column++)
        for (int row = 0; row < 5; row++)
            pixel(x + column, y + row, digits[value % 10][column] >> row & 1 ? SET : CLEAR);
    return x + 4;
}

unsigned flush(void) {
    unsigned runs = 0;
    for (uint8_t page = 0; page < HEIGHT / 8; page++) {
        if (!(dirty & 1 << page))
            continue;
        command(0xb0 | page);
        for (uint8_t x = 0, count; x < WIDTH; x += count, runs++) {
            for (count = 1; x + count < WIDTH && screen[page][x + count] == screen[page][x]; count++) {}
            send(count);
            send(screen[page][x]);
        }
    }
    dirty = 0;
    return runs;
}

int main(void) {
    rectangle panel = {2, 2, 70, 20};
    display_start(0x7f);
    restrict_to(&panel);
    line(0, 0, 63, 31, SET);
    circle(40, 12, 9, SET);
    fill((rectangle){4, 4, 10, 6}, INVERT);
    return number(20, 3, 2048) != 36 || flush() != 61;
}
