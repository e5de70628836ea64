_two_addresses:
	add _b,_a
	rts pc
_clear_bits:
	mov _b,r0
	bic r0,_a
	bic $-4081,r0
	mov r0,_b
	rts pc
_deferred:
	mov _pp,r0
	mov *4(r0),r0
	rts pc
_quotient:
	mov 2(sp),r1
	tst r1
	sxt r0
	div 4(sp),r0
	rts pc
_remainder_of:
	mov 2(sp),r1
	tst r1
	sxt r0
	div 4(sp),r0
	mov r1,r0
	rts pc
_string:
	mov r2,-(sp)
	mov 4(sp),r0
	mov 6(sp),r1
L8_1:
	movb (r1)+,r2
	movb r2,(r0)+
	bne L8_1
	mov (sp)+,r2
	rts pc
_reverse:
	mov r2,-(sp)
	mov 4(sp),r0
	mov 6(sp),r1
	mov 8(sp),r2
	cmp r1,r2
	beq L9_2
L9_1:
	mov (r1)+,-(r0)
	cmp r1,r2
	bne L9_1
L9_2:
	mov (sp)+,r2
	rts pc
_sum:
	mov r2,-(sp)
	mov 4(sp),r1
	mov 6(sp),r2
	clr r0
	tst r2
	ble L10_3
	asl r2
	add r1,r2
	clr r0
L10_2:
	add (r1)+,r0
	cmp r1,r2
	bne L10_2
L10_3:
	mov (sp)+,r2
	rts pc
_scale:
	ldd 2(sp),ac0
	muld $16576,ac0
	ldcid 10(sp),ac1
	addd ac1,ac0
	rts pc
_a:
_b:
_pp:
