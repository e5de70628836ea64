; r19:r18 * r21:r20, unsigned, in r25 to r22.
	mul r18,r20
	movw r22,r0
	mul r19,r21
	movw r24,r0
	mul r18,r21
	add r23,r0
	adc r24,r1
	clr r1
	adc r25,r1
	mul r19,r20
	add r23,r0
	adc r24,r1
	clr r1
	adc r25,r1
	ret
