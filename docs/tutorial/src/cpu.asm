; The instruction set, as rules for the customasm assembler. There are two formats:
;
;     0 operation:5 d:3 a:3 long:1 b:3      if `long`, the next word stands in for register b
;     1 condition:3 a:3 b:3 distance:6      a branch, by a distance from its own address

#bankdef memory
{
    bits = 16
    addr = 0
    size = 0x10000
    outp = 0
}

#subruledef reg
{
    r0 => 0`3
    r1 => 1`3
    r2 => 2`3
    r3 => 3`3
    r4 => 4`3
    r5 => 5`3
    r6 => 6`3
    sp => 7`3
}

; Register b, or `long` and the next word.
#subruledef last
{
    {b: reg} => 0b0 @ b
    {word}   => 0b1 @ 0`3 @ word`16
}

#fn op(code, d, a, x) => 0b0 @ code`5 @ d`3 @ a`3 @ x

; A branch that does not reach becomes a trap. The test is arithmetic because customasm first
; guesses addresses, and with a condition or an assertion those of a large program never settle.
#fn branch(condition, a, b, distance) =>
{
    too_far = ((distance + 32) | (31 - distance)) >> 32
    ((0b1 @ condition`3 @ a @ b @ distance`6) & !too_far)`16
}

#ruledef
{
    trap                                   => op(0, 0, 0, 0`4)
    halt {a: reg}                          => op(1, 0, a, 0`4)
    out  {a: reg}                          => op(2, 0, a, 0`4)
    in   {d: reg}                          => op(21, d, 0, 0`4)
    jmp  {x: last}                         => op(3, 0, 0, x)
    call {x: last}                         => op(4, 0, 0, x)
    ret                                    => op(5, 0, 0, 0`4)
    ld   {d: reg}, [{a: reg} + {x: last}]  => op(6, d, a, x)
    st   {d: reg}, [{a: reg} + {x: last}]  => op(7, d, a, x)
    ld   {d: reg}, [{a: reg}]              => op(8, d, a, 0`4)
    st   {d: reg}, [{a: reg}]              => op(9, d, a, 0`4)
    mov  {d: reg}, {x: last}               => op(10, d, 0, x)
    add  {d: reg}, {a: reg}, {x: last}     => op(11, d, a, x)
    sub  {d: reg}, {a: reg}, {x: last}     => op(12, d, a, x)
    and  {d: reg}, {a: reg}, {x: last}     => op(13, d, a, x)
    or   {d: reg}, {a: reg}, {x: last}     => op(14, d, a, x)
    xor  {d: reg}, {a: reg}, {x: last}     => op(15, d, a, x)
    shl  {d: reg}, {a: reg}, {x: last}     => op(16, d, a, x)
    shr  {d: reg}, {a: reg}, {x: last}     => op(17, d, a, x)
    sar  {d: reg}, {a: reg}, {x: last}     => op(18, d, a, x)
    slo  {d: reg}, {a: reg}, {x: last}     => op(19, d, a, x)
    mul  {d: reg}, {a: reg}, {x: last}     => op(20, d, a, x)

    beq  {a: reg}, {b: reg}, {target}      => branch(0, a, b, target - $)
    bne  {a: reg}, {b: reg}, {target}      => branch(1, a, b, target - $)
    blt  {a: reg}, {b: reg}, {target}      => branch(2, a, b, target - $)
    bge  {a: reg}, {b: reg}, {target}      => branch(3, a, b, target - $)
    blo  {a: reg}, {b: reg}, {target}      => branch(4, a, b, target - $)
    bhs  {a: reg}, {b: reg}, {target}      => branch(5, a, b, target - $)
}
