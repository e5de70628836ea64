# Runs before a program under --run, and reports a trap that the program does not handle. It is no
# part of the image, so that a core without control registers can run that.

	TEST = 0x100000

	.globl _start
_start:	la t0,fault
	csrw mtvec,t0
	li t0,ENTRY
	csrw minstreth,zero
	csrw minstret,zero
	jr t0

fault:	li t0,TEST
	csrr t1,mcause
	sw t1,12(t0)
	csrr t1,mepc
	sw t1,16(t0)
	li t1,134 << 16 | 0x3333
	sw t1,0(t0)
