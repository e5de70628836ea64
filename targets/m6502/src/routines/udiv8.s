; z24 / z26: the quotient in z24 and the remainder in A.
	lda #0
	ldy #8
:	asl z24
	rol a
	cmp z26
	bcc :+
	sbc z26
	inc z24
:	dey
	bne :--
	rts
