# What the C library needs of the machine: a stack, a heap, a way to print, a way to stop, and setjmp.
#
# Change __burg_put and __burg_exit first. This simulator serves them by ecall; on a board they would
# write to a serial port and halt. There _start must also clear .bss, unless the loader does, and
# install a handler that reports faults.

	WRITE = 64			# the simulator's services
	EXIT = 93

	.text
	.globl _start
_start:	la sp,.Lstack
	call __burg_start

	.globl __burg_put
__burg_put:				# void __burg_put(int byte)
	addi sp,sp,-16
	sb a0,0(sp)
	li a0,1
	mv a1,sp
	li a2,1
	li a7,WRITE
	ecall
	addi sp,sp,16
	ret

	.globl __burg_exit
__burg_exit:				# void __burg_exit(int status)
	li a7,EXIT
	ecall

# A jmp_buf has room for 32 pointers. It holds the return address, sp and the preserved registers.
	.macro each_saved op
	offset = 0
	.irp register, ra,sp,s0,s1,s2,s3,s4,s5,s6,s7,s8,s9,s10,s11
	\op \register,offset(a0)
	offset = offset + 4
	.endr
	.endm

	.weak setjmp
setjmp:	each_saved sw
	li a0,0
	ret

	.weak longjmp
longjmp:
	each_saved lw
	seqz a0,a1			# 0 arrives as 1
	add a0,a0,a1
	ret

# Free memory. The heap grows up from its start, and the stack down from its end.
	.section .free,"aw",@nobits
	.balign 16
	.globl __burg_heap_start
__burg_heap_start:
	.space 64 << 20
.Lstack:

	.section .note.GNU-stack,"",@progbits
