; A = z24 * z26.
	lda #0
	beq :+++
:	clc
	adc z24
:	asl z24
:	lsr z26
	bcs :---
	bne :--
	rts
