; Start-up code, and the runtime's hooks.
    ld sp,#0xfffc
    call ___burg_start

___burg_put:
    out
    ret

___burg_exit:
    halt

; A jmp_buf holds fp, sp and the return address.
_setjmp:
    st a,cursor
    st fp,@cursor
    add #2
    st a,cursor
    st sp,@cursor
    add #2
    st a,cursor
    ld a,0(sp)
    st a,@cursor
    ld a,#0
    ret

_longjmp:
    st a,cursor
    ld a,4(sp)
    st a,result
    cmp #0
    bne restore
    inc result
restore:
    ld fp,@cursor
    inc cursor
    inc cursor
    ld sp,@cursor
    inc cursor
    inc cursor
    ld a,@cursor
    st a,0(sp)
    ld a,result
    ret

cursor:
    .space 2
result:
    .space 2
