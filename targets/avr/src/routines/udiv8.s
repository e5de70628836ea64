; r24 / r22: the quotient in r24 and the remainder in r25.
	clr r25
	ldi r23,8
1:	lsl r24
	rol r25
	cp r25,r22
	brlo 2f
	sub r25,r22
	inc r24
2:	dec r23
	brne 1b
	ret
