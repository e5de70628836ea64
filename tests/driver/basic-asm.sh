# A basic asm is no template: each of its characters reaches the assembler.
echo 'void f(void) { __asm__("vmovaps %zmm0,%zmm1{%k1} # a|b"); }' > basic.c
has 'vmovaps %zmm0,%zmm1{%k1} # a|b' "$(cc --target=x86_64 -S basic.c -o -)"
