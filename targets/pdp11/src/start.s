# What a bare PDP-11 needs before and beneath C: trap vectors, a stack, the console, a way to stop,
# and setjmp. Numbers with a leading zero are octal.

	PRS = 0177550			# the tape reader's status,
	PRB = 0177552			# and its data
	XCSR = 0177564			# the console's status
	XBUF = 0177566			# and its data
	PSW = 0177776
	EXIT = 0x4558			# verdicts, for the simulator
	FAULT = 0x4641

# Address 0 gets a halt, for a call through a null pointer. The four condition codes of each
# vector's status word number it.
	mov $___stack,sp
	clr *$0
	mov $4,r0
	mov $0341,r1
1:	mov $Lfault,(r0)+
	mov r1,(r0)+
	inc r1
	cmp r0,$040
	bne 1b
	mov $Lfloat,*$0244
	mov $0340,*$0246
	ldfps $01200			# double precision, 16-bit integers, traps on overflow
	jsr pc,___burg_start

___burg_put:
	jsr pc,Ldrain
	movb 2(sp),*$XBUF
	rts pc

Ldrain:	tstb *$XCSR
	bpl Ldrain
	rts pc

___burg_exit:
	mov 2(sp),r1
	mov $EXIT,r0
	br Lstop

Lfloat:	mov $0244,r1
	br Lreport
Lfault:	mov *$PSW,r1
	bic $-020,r1
	ash $2,r1
Lreport:
	mov (sp),r2
	mov $FAULT,r0
Lstop:	mov $___stack,sp
	jsr pc,Ldrain
	halt

# The input is on tape. The text tells the simulator that it is wanted.
	.section .text.get
___burg_get:
	inc *$PRS
1:	bit $0100200,*$PRS
	beq 1b
	mov $-1,r0
	tst *$PRS
	bmi 2f
	clr r0
	bisb *$PRB,r0
2:	rts pc
	.ascii "__burg_get"

	.section .text.setjmp
# The buffer holds r2 to r5, and then sp and the return address.
_setjmp:
	mov 2(sp),r0
	mov r2,(r0)+
	mov r3,(r0)+
	mov r4,(r0)+
	mov r5,(r0)+
	mov sp,(r0)+
	mov (sp),(r0)
	clr r0
	rts pc

_longjmp:
	mov 2(sp),r1
	mov 4(sp),r0
	bne 1f
	inc r0
1:	mov (r1)+,r2
	mov (r1)+,r3
	mov (r1)+,r4
	mov (r1)+,r5
	mov (r1)+,sp
	mov (r1),(sp)
	rts pc
