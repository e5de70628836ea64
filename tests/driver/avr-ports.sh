# One bit of a low port changes in one instruction, which no interrupt can split.
cat > ports.c <<'C'
#define GPIOR0 (*(volatile unsigned char *)0x3e)
#define GPIOR1 (*(volatile unsigned char *)0x4a)
int main(void)
{
    GPIOR0 = 0x41;
    GPIOR0 |= 4;
    GPIOR0 &= ~1;
    GPIOR1 = 1;
    if (GPIOR0 & 4)
        GPIOR1 |= 2;
    if (!(GPIOR0 & 0x40))
        GPIOR1 |= 8;
    return GPIOR0 + GPIOR1;
}
C
exits 71 '' cc --target=avr -Os --verify --run ports.c
code=$(cc --target=avr -Os -S -o - ports.c)
for instruction in 'sbi 62-0x20,2' 'cbi 62-0x20,0' 'out 74-0x20' sbis; do
    has "$instruction" "$code"
done
