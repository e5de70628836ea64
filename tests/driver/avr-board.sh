# The AVR's simulator tells how a program went wrong, and has the chip's own peripherals.
avr() { echo "$1" > program.c; cc --target=avr -Os "${@:2}" --run program.c; }
exits 134 'stack overflow' avr 'int deep(volatile int n) { return deep(n) + n; } int v; int main(void) { return deep(v); }'
exits 134 'endless loop' avr 'int main(void) { for (;;); }'
exits 134 'no memory at an address' avr 'int main(void) { *(volatile char *)0x8000 = 1; }'
exits 134 'no handler' avr '#define IO(n) *(volatile char *)n
    int main(void) { IO(0x6e) = IO(0x45) = 1; __asm__("sei"); for (;;); }'

# Timer 1 counts the cycles that --stats does.
timed='int main(void) { *(volatile char *)0x81 = 1; while (*(volatile unsigned *)0x84 < 50000u); }'
cycles=$(avr "$timed" --stats 2>&1 | sed -n 's/^cycles: //p')
same 50 $((cycles / 1000))

room='volatile char room[3000]; int main(void) { return room[1] + __AVR_ARCH__; }'
exits 51 '' avr "$room"
exits 1 'does not fit in RAM (2048 bytes' avr "$room" -mmcu=atmega328p
exits 5 '' avr "${room/3000/1000}" -mmcu=atmega328p
exits 1 "'-mmcu=attiny13'" avr "$room" -mmcu=attiny13

# Data is copied from beyond the 64 KB that a pointer reaches, and .init sections run.
exits 43 '' avr '__asm__(".text\n.space 70000\n.section .init3,\"ax\"\nsbi 0x1e,0\n.text");
    volatile char far = 42; int main(void) { return far + *(volatile char *)0x3e; }'

# A pointer to code counts words, wherever it is made.
exits 7 '' avr 'static int four(void) { return 4; } int (*volatile held)(void) = four, (*volatile made)(void);
    int main(void) {
        static const int step[] = { 0, &&second - &&first }; volatile int one = 1;
        made = four;
        goto *(&&first + step[one]);
    first: return 1;
    second: return held() + 3 * (made == held); }'

# avr-libc's headers, which are largely inline assembly, serve as they are.
exits 0 '' avr '#define F_CPU 1000000UL
    #include <avr/pgmspace.h>
    #include <avr/sleep.h>
    #include <avr/wdt.h>
    #include <util/atomic.h>
    #include <util/crc16.h>
    #include <util/delay.h>
    const long table[] PROGMEM = { 1, 0x12345678 }; volatile char one = 1;
    int main(void) {
        wdt_enable(WDTO_1S); wdt_reset(); wdt_disable(); _delay_us(30); _delay_ms(2);
        ATOMIC_BLOCK(ATOMIC_RESTORESTATE) sleep_disable();
        return pgm_read_dword(&table[one]) != 0x12345678 || pgm_read_word(&table[one]) != 0x5678
            || pgm_read_byte(PSTR("ab") + one) != 98 || _crc16_update(0, one) != 0xc0c1; }'

# avr-gcc links our objects, and copies their data.
cc --target=avr -Os -c program.c
avr-gcc -mmcu=atmega1284p program.o -o linked
has __do_copy_data "$(avr-nm linked | grep ' T ')"
