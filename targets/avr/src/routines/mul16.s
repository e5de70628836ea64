; r19:r18 * r21:r20, signed, in r25 to r22.
	call __burg_umul16
	sbrs r19,7
	rjmp 1f
	sub r24,r20
	sbc r25,r21
1:	sbrs r21,7
	ret
	sub r24,r18
	sbc r25,r19
	ret
