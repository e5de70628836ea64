/* For QEMU's RISC-V virt board: echoes the UART in capitals, while a timer counts milliseconds. */
#include <stdint.h>

#define UART    ((volatile uint8_t *)0x10000000)
#define TIME    (*(volatile uint64_t *)0x0200bff8) /* counts at 10 MHz */
#define COMPARE (*(volatile uint64_t *)0x02004000)

static volatile unsigned milliseconds;

__attribute__((interrupt)) static void tick(void)
{
    COMPARE += 10000;
    milliseconds++;
}

static void send(uint8_t byte)
{
    while (!(UART[5] & 0x20)) {}
    UART[0] = byte;
}

int main(void)
{
    COMPARE = TIME + 10000;
    __asm__ volatile("csrw mtvec,%0; csrs mie,%1; csrsi mstatus,8" : : "r"(tick), "r"(0x80));

    for (uint8_t byte = 0; byte != '\n';) {
        while (!(UART[5] & 0x01)) {}
        byte = UART[0];
        send(byte >= 'a' && byte <= 'z' ? byte - 'a' + 'A' : byte);
    }
    while (milliseconds < 10)
        __asm__ volatile("wfi");
    return 0;
}
