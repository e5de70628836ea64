; Start-up code, and the runtime's hooks.
    ld #0xfffc st sp
    ld #___burg_start call

___burg_put:
    ld 0(sp) out
    ret

___burg_exit:
    ld 0(sp) halt

; A jmp_buf holds fp, sp, the address for the result, the return address and the return stack's depth.
_setjmp:
    ld fp     ld 2(sp) store
    ld sp     ld 2(sp) ld #2 add store
    ld 0(sp)  ld 2(sp) ld #4 add store
    rpop      ld 2(sp) ld #6 add store
    rdepth    ld 2(sp) ld #8 add store
    ld #0     ld 0(sp) store
    ld 2(sp) ld #6 add fetch goto

_longjmp:
    ld 2(sp) ld 2(sp) ld #0 eq add ; 0 arrives as 1
    ld 0(sp) ld #4 add fetch store
    ld 0(sp) ld #8 add fetch rcut
    ld 0(sp) ld #6 add fetch
    ld 0(sp) fetch st fp
    ld 0(sp) ld #2 add fetch st sp
    goto
