# What a bare VAX needs before and beneath C: a stack, exception vectors, the console, a way to
# stop, and setjmp.

	INPUT = 120 << 20		# where the simulator puts its length and its bytes
	SCBB = 17			# processor registers: the base of the vectors,
	TXCS = 34			# the console's status,
	TXDB = 35			# and its data
	EXIT = 0x4558			# verdicts, for the simulator
	FAULT = 0x4641

	.text
	.globl _start
_start:	movl $__stack,%sp
	moval .Lvectors,%r0
	mtpr %r0,$SCBB
	moval .Lstubs,%r1
	movl $32,%r2
1:	moval (%r1)+,(%r0)+
	sobgtr %r2,1b
	calls $0,__burg_start

	.weak __burg_put
__burg_put:
	.word 0
	bsbb .Ldrain
	mtpr 4(%ap),$TXDB
	ret

.Ldrain:
	mfpr $TXCS,%r0
	bbc $7,%r0,.Ldrain
	rsb

	.weak __burg_exit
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

	.section .text.__burg_get,"ax"
	.weak __burg_get
__burg_get:
	.word 0
	mnegl $1,%r0
	movl .Ltaken,%r1
	cmpl %r1,*$INPUT
	bgequ 1f
	movzbl INPUT+4(%r1),%r0
	incl .Ltaken
1:	ret
	.ascii "__burg_get"		# tells the simulator that input is wanted

	.section .bss.__burg_get,"aw",@nobits
.Ltaken:
	.space 4

	.section .text.setjmp,"ax"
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

	.section .noinit,"aw",@nobits
	.balign 512
.Lvectors:
	.space 512

	.section .note.GNU-stack,"",@progbits
