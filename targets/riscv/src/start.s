# What a bare RV32 needs before and beneath C: a stack, the console, a way to stop, and setjmp.
# The console and the stop are those of QEMU's virt board; a program may define its own.

	UART = 0x10000000
	STATUS = 5			# its line status, with these bits
	RECEIVED = 0x01
	SENT = 0x20
	END = 0x04			# ends the input,
	ESCAPE = 0x10			# unless it follows this
	TEST = 0x100000

	.macro routine name
	.section .text.\name,"ax"
	.weak \name
\name:
	.endm

	.text
	.globl _start
_start:	.option push
	.option norelax
	la gp,__global_pointer$
	.option pop
	la sp,__stack
	call __burg_start

	routine __burg_put
	li a1,UART
1:	lbu a2,STATUS(a1)
	andi a2,a2,SENT
	beqz a2,1b
	sb a0,0(a1)
	ret

	routine __burg_get
	li a1,UART
	la a4,.Lended
	lw a0,0(a4)
	bnez a0,3f
1:	mv a3,a0
2:	lbu a2,STATUS(a1)
	andi a2,a2,RECEIVED
	beqz a2,2b
	lbu a0,0(a1)
	bnez a3,3f
	addi a2,a0,-ESCAPE
	beqz a2,1b
	addi a2,a0,-END
	bnez a2,3f
	li a0,-1
	sw a0,0(a4)
3:	ret

	.section .bss.__burg_get,"aw",@nobits
	.balign 4
.Lended:
	.space 4

	routine __burg_exit
	li a1,TEST
	csrr a2,minstret
	sw a2,4(a1)
	csrr a2,minstreth
	sw a2,8(a1)
	slli a0,a0,24
	srli a0,a0,8
	li a2,0x3333
	or a0,a0,a2
	sw a0,0(a1)
1:	j 1b

# The buffer holds the return address, sp and the preserved registers.
	.macro each_saved op
	.Loffset = 0
	.irp register, ra,sp,s0,s1,s2,s3,s4,s5,s6,s7,s8,s9,s10,s11
	.if .Loffset < 16 || !RVE
	\op \register,.Loffset(a0)
	.endif
	.Loffset = .Loffset + 4
	.endr
	.endm

	routine setjmp
	each_saved sw
	li a0,0
	ret

	routine longjmp
	each_saved lw
	seqz a0,a1			# 0 arrives as 1
	add a0,a0,a1
	ret

	.section .note.GNU-stack,"",@progbits
