; The signed division of r25:r24 by r23:r22, through their magnitudes.
	bst r25,7			; the sign of the remainder
	mov r0,r25
	eor r0,r23			; and of the quotient
	sbrc r25,7
	rcall 3f
	sbrs r23,7
	rjmp 1f
	neg r23
	neg r22
	sbc r23,r1
1:	call __burg_udiv16
	brtc 2f
	neg r27
	neg r26
	sbc r27,r1
2:	sbrs r0,7
	ret
3:	neg r25
	neg r24
	sbc r25,r1
	ret
