# needs: flash gcc
# avr-libc's headers for the devices work with the compiler's own C library.
cat > main.c <<'C'
#define F_CPU 1000000
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <stdio.h>
#include <util/atomic.h>
#include <util/crc16.h>
#include <util/delay.h>

static const uint16_t table[] PROGMEM = { 1, 20, 300 };
static volatile uint8_t ticks;

ISR(TIMER0_OVF_vect)
{
    if (++ticks == 2)
        TIMSK0 = 0;
}

int main(void)
{
    char text[8];

    TCCR0B = _BV(CS00);
    TIMSK0 = _BV(TOIE0);
    sei();
    _delay_ms(1);
    wdt_reset();
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
        strcat_P(strcpy_P(text, PSTR("ab")), PSTR("c"));
    printf_P(PSTR("%d %x %s %-4.2S|"), pgm_read_word(&table[ticks]), _crc16_update(1, ticks), text, PSTR("flash"));
    printf("%d %d ", strcmp_P(text, PSTR("abc")), (int)strlen_P(PSTR("four")));
    puts_P(PSTR("end"));
}
C
same '300 140 abc fl  |0 4 end' "$(cc -Os -mmcu=atmega328p --run main.c)"

# avr-gcc's code counts on its own routines to spare registers, so it must not get the runtime's.
echo 'long product(long a, long b) { return a * b + a; }' > theirs.c
echo 'long product(long, long); volatile long long n = 3; int main(void) { return product(n * n, 100000) != 900009; }' > ours.c
"${gcc[@]}" -Os -c theirs.c
exits 1 "undefined reference to \`__mulsi3'" cc ours.c theirs.o
cc --run ours.c theirs.o "$("${gcc[@]}" -print-libgcc-file-name)"
