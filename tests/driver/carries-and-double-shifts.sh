# An integer of two words uses what the processor has for it.
uses() {
    echo "typedef $2 T; T f(T a, T b, int n) { return $3; }" > wide.c
    has "$4" "$(cc --target=$1 -O2 -S -o - wide.c)"
}
uses i386 'long long' 'a + b' adcl
uses i386 'long long' 'a << n' shldl
uses sparc 'long long' 'a - b' subx
uses vax 'long long' 'a + b' adwc
uses vax 'long long' 'a << n' ashq
uses pdp11 long 'a + b' adc
uses pdp11 long 'a >> n' ashc

# One division gives both results.
echo 'int f(int a, int b) { return a / b ^ a % b; }' > both.c
same 1 "$(cc --target=i386 -O2 -S -o - both.c | grep -c 'idiv\|imul')"
same 1 "$(cc --target=avr -O2 -S -o - both.c | sed '/ret/q' | grep -c 'call\|mul')"
