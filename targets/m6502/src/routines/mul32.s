; z31:z28 = z23:z20 * z27:z24. It ends with the multiplier's last bit, so a negative one is negated.
	lda #0
	sta z28
	sta z29
	sta z30
	sta z31
	bit z27
	bpl @enter
	ldx #z20
	jsr @negate
	jsr @negate
	beq @enter
@add:	clc
	.repeat 4,n
	lda z28+n
	adc z20+n
	sta z28+n
	.endrepeat
@shift:	asl z20
	rol z21
	rol z22
	rol z23
@enter:	lsr z27
	ror z26
	ror z25
	ror z24
	bcs @add
	lda z24
	ora z25
	ora z26
	ora z27
	bne @shift
	rts
@negate:
	ldy #4
	sec
:	lda #0
	sbc 0,x
	sta 0,x
	inx
	dey
	bne :-
	rts
