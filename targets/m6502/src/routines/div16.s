; The signed division of z25:z24 by z27:z26, through their magnitudes.
	lda z25
	pha				; the sign of the remainder
	eor z27
	pha				; and of the quotient
	ldx #z24
	jsr @magnitude
	ldx #z26
	jsr @magnitude
	jsr Ludiv16
	ldx #z24
	pla
	jsr @sign
	ldx #z28
	pla
	jmp @sign
@magnitude:
	lda 1,x
@sign:	bpl :+
	sec
	lda #0
	sbc 0,x
	sta 0,x
	lda #0
	sbc 1,x
	sta 1,x
:	rts
