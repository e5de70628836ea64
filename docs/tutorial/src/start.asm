; Start-up code, and the runtime's hooks. Address 0 catches calls through a null pointer.
    trap
    mov sp, ___stack
    call ___burg_start

___burg_put:
    out r0
    ret

___burg_get:
    in r0
    ret

___burg_exit:
    halt r0

_setjmp:
    st r4, [r0]
    st r5, [r0 + 1]
    st r6, [r0 + 2]
    st sp, [r0 + 3]
    ld r1, [sp]
    st r1, [r0 + 4]
    mov r0, 0
    ret

_longjmp:
    ld r4, [r0]
    ld r5, [r0 + 1]
    ld r6, [r0 + 2]
    ld sp, [r0 + 3]
    ld r2, [r0 + 4]
    st r2, [sp]
    slo r0, r1, 1 ; 0 arrives as 1
    add r0, r0, r1
    ret
