# An index that is added to an address of the zero page can leave that page.
cat > low.c <<'C'
volatile unsigned char step = 0x20;
int main(void)
{
    *(volatile unsigned char *)0x110 = 42;
    return ((unsigned char *)0xf0)[step];
}
C
exits 42 '' cc --target=6502 -Os --run low.c
