/* A serial driver: device registers, ring buffers, flow control and SLIP framing. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct device { volatile uint8_t data, status, control; volatile uint16_t divisor; };
enum { RX_READY = 1, TX_EMPTY = 2, OVERRUN = 4, FRAMING = 8, RX_ENABLE = 1, TX_ENABLE = 2, RTS = 0x40 };
enum { SIZE = 32, END = 0xc0, ESC = 0xdb, ESC_END = 0xdc, ESC_ESC = 0xdd };

struct ring { volatile uint8_t head, tail; uint8_t bytes[SIZE]; };

struct device port;
static struct ring input, output;
static struct { uint16_t overruns, framing, dropped; uint32_t received, sent; } counts;

static uint8_t ring_count(const struct ring *r) { return (r->head - r->tail) & (SIZE - 1); }

static bool ring_put(struct ring *r, uint8_t byte) {
    uint8_t next = (r->head + 1) % SIZE;
    if (next == r->tail)
        return false;
    r->bytes[r->head] = byte;
    r->head = next;
    return true;
}

static int ring_get(struct ring *r) {
    if (r->head == r->tail)
        return -1;
    uint8_t byte = r->bytes[r->tail];
    r->tail = (r->tail + 1) % SIZE;
    return byte;
}

void uart_open(uint32_t clock, uint32_t baud) {
    port.control = 0;
    port.divisor = (clock + 8 * baud) / (16 * baud) - 1;
    input.head = input.tail = output.head = output.tail = 0;
    port.control |= RX_ENABLE | RTS;
}

void uart_interrupt(void) {
    uint8_t status = port.status;
    if (status & OVERRUN)
        counts.overruns++;
    if (status & FRAMING) {
        counts.framing++;
        (void)port.data;
    } else if (status & RX_READY) {
        if (ring_put(&input, port.data))
            counts.received++;
        else
            counts.dropped++;
        if (ring_count(&input) > SIZE * 3 / 4)
            port.control &= ~RTS;
    }
    if (status & TX_EMPTY) {
        int byte = ring_get(&output);
        if (byte < 0) {
            port.control &= ~TX_ENABLE;
        } else {
            port.data = byte;
            counts.sent++;
        }
    }
}

void uart_put(uint8_t byte) {
    while (!ring_put(&output, byte))
        uart_interrupt();
    port.control |= TX_ENABLE;
}

int uart_get(void) {
    if (ring_count(&input) < SIZE / 4)
        port.control |= RTS;
    return ring_get(&input);
}

void slip_send(const uint8_t *packet, size_t length) {
    uart_put(END);
    for (size_t i = 0; i < length; i++) {
        if (packet[i] == END) {
            uart_put(ESC);
            uart_put(ESC_END);
        } else if (packet[i] == ESC) {
            uart_put(ESC);
            uart_put(ESC_ESC);
        } else {
            uart_put(packet[i]);
        }
    }
    uart_put(END);
}

size_t slip_receive(uint8_t *packet, size_t room) {
    size_t length = 0;
    bool escaped = false;
    for (int c; (c = uart_get()) >= 0;) {
        if (c == END) {
            if (length)
                break;
        } else if (c == ESC) {
            escaped = true;
        } else {
            if (escaped)
                c = c == ESC_END ? END : c == ESC_ESC ? ESC : c;
            escaped = false;
            if (length < room)
                packet[length++] = c;
        }
    }
    return length;
}

int main(void) {
    static const uint8_t packet[] = {1, END, 2, ESC, 3};
    uint8_t echo[8];
    uart_open(16000000, 9600);
    slip_send(packet, sizeof packet);
    while (ring_count(&output)) {
        port.status = TX_EMPTY;
        uart_interrupt();
        port.status = RX_READY;
        uart_interrupt();
    }
    return slip_receive(echo, sizeof echo) != 5 || echo[3] != ESC || counts.sent != counts.received ||
           counts.overruns + counts.framing + counts.dropped || port.divisor != 103;
}
