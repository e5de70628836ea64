_postfix:
	mov _b,_a
	inc _b
	rts pc
_from_memory:
	mov _a,r0
	mov _p,r1
	add 12(r1),r0
	rts pc
_static_index:
	mov _i,r0
	clrb _x+5(r0)
	rts pc
_odd_register:
	mov _b,r1
	mul _c,r1
	mov r1,_a
	rts pc
_argument:
	mov _a,-(sp)
	jsr pc,_f
	tst (sp)+
	rts pc
_codes_of_a_sum:
	mov _a,r0
	add _b,r0
	beq L11_2
	clr _c
L11_2:
	rts pc
_a:
_b:
_c:
_i:
_p:
_x:
