; z29:z28 = z25:z24 * z27:z26. The high byte of the multiplier only adds to that of the product.
	ldy z24
	lda #0
	sta z28
	beq :+++
:	clc
	adc z24
:	asl z24
:	lsr z27
	bcs :---
	bne :--
	sty z24				; which leaves the flags
	beq :+++
:	tay
	clc
	lda z28
	adc z24
	sta z28
	tya
	adc z25
:	asl z24
	rol z25
:	lsr z26
	bcs :---
	bne :--
	sta z29
	rts
