; z25:z24 / z27:z26: the quotient in z25:z24 and the remainder in z29:z28.
	lda #0
	sta z29
	ldy #8
	ldx z27
	bne @wide
	ldx z25				; a divisor of one byte takes the dividend's bytes in turn
	cpx z26
	bcs @high
	sta z25
	txa
	bcc @low
@high:	asl z25
	rol a
	cmp z26
	bcc :+
	sbc z26
	inc z25
:	dey
	bne @high
	ldy #8
@low:	asl z24
	rol a
	bcs :+
	cmp z26
	bcc :++
:	sbc z26
	inc z24
:	dey
	bne @low
	sta z28
	rts
@wide:	ldx z25				; and a wider one has a quotient of one byte
	stx z28
	sta z25
@next:	asl z24
	rol z28
	rol z29
	sec
	lda z28
	sbc z26
	tax
	lda z29
	sbc z27
	bcc :+
	sta z29
	stx z28
	inc z24
:	dey
	bne @next
	rts
