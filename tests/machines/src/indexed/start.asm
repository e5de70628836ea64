; Start-up code, and the runtime's hooks.
    ld s,#0xfffc
    jsr ___burg_start

___burg_put:
    out
    rts

___burg_exit:
    halt

; A jmp_buf holds y, u, s and the return address.
_setjmp:
    tfr x,d
    st y,0(x)
    st u,2(x)
    st s,4(x)
    ld d,0(s)
    st d,6(x)
    ld d,#0
    rts

_longjmp:
    tfr x,d
    ld d,4(s)
    cmp d,#0
    bne restore
    ld d,#1
restore:
    ld u,2(x)
    ld s,4(x)
    ld y,6(x)
    st y,0(s)
    ld y,0(x)
    rts
