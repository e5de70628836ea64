# What a bare VAX needs before and beneath C: a stack, exception vectors, the console, a way to
# stop, and setjmp.

	MEMORY = 128 << 20
	SCBB = 17			# processor registers: the base of the vectors,
	TXCS = 34			# the console's status,
	TXDB = 35			# and its data
	EXIT = 0x4558			# verdicts, for the simulator
	FAULT = 0x4641

	.text
	.globl _start
_start:	movl $MEMORY,%sp
	mtpr $.Lvectors,$SCBB
	calls $0,__burg_start

	.globl __burg_put
__burg_put:
	.word 0
	bsbb .Ldrain
	mtpr 4(%ap),$TXDB
	ret

.Ldrain:
	mfpr $TXCS,%r0
	bbc $7,%r0,.Ldrain
	rsb

	.globl __burg_exit
__burg_exit:
	.word 0
	bsbb .Ldrain
	movl 4(%ap),%r1
	movl $EXIT,%r0
	halt

# Each vector leads to four bytes that leave their own address on the stack.
	.balign 4
.Lstubs:
	.rept 32
	bsbw .Lfault
	halt
	.endr
.Lfault:
	subl3 $.Lstubs+3,(%sp)+,%r1
	cmpl %r1,$0x04			# A machine check pushes a counted report,
	bneq 1f
	movl (%sp)+,%r0
	addl2 %r0,%sp
1:	cmpl %r1,$0x34			# and an arithmetic fault its type.
	bneq 2f
	insv (%sp)+,$8,$8,%r1
2:	movl (%sp),%r2
	bsbw .Ldrain
	movl $FAULT,%r0
	halt

# The buffer holds %r6 to %r11, and then the caller's %ap, %fp, %pc and %sp.
	.weak setjmp
setjmp:	.word 0
	movl 4(%ap),%r0
	movq %r6,(%r0)+
	movq %r8,(%r0)+
	movq %r10,(%r0)+
	movq 8(%fp),(%r0)+
	movl 16(%fp),(%r0)+
	movab 8(%ap),(%r0)
	clrl %r0
	ret

	.weak longjmp
longjmp:
	.word 0
	movl 4(%ap),%r1
	movl 8(%ap),%r0
	bneq 1f
	incl %r0
1:	movq (%r1)+,%r6
	movq (%r1)+,%r8
	movq (%r1)+,%r10
	movq (%r1)+,%ap
	movl 4(%r1),%sp
	jmp *0(%r1)

	.data
	.balign 512
.Lvectors:
	offset = 0
	.rept 32
	.long .Lstubs + offset
	offset = offset + 4
	.endr

	.section .note.GNU-stack,"",@progbits
