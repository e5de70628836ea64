; r25:r24 / r23:r22: the quotient in r25:r24 and the remainder in X.
	clr r26
	clr r27
	ldi r21,16
	cp r25,r22			; a quotient of one byte takes half the steps
	cpc r1,r23
	brsh 1f
	mov r26,r25
	mov r25,r24
	clr r24
	ldi r21,8
1:	lsl r24
	rol r25
	rol r26
	rol r27
	cp r26,r22
	cpc r27,r23
	brlo 2f
	sub r26,r22
	sbc r27,r23
	inc r24
2:	dec r21
	brne 1b
	ret
