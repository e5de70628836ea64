; What a bare ATmega needs before and beneath C: vectors, a stack, initialized data, the console,
; a way to stop, and setjmp. The linker drops the sections that a program does not reach.

RAMPZ = 0x3b
SPL = 0x3d
SPH = 0x3e
SREG = 0x3f
UCSR0A = 0xc0
UCSR0B = 0xc1
UDR0 = 0xc6
RXC = 7					; the bits of UCSR0A
UDRE = 5
FE = 4
RXEN = 4				; and of UCSR0B
TXEN = 3

	.macro vector number
	.weak __vector_\number
	.set __vector_\number,__burg_trap
	jmp __vector_\number
	.endm

	.macro routine name
	.section .text.\name,"ax",@progbits
	.weak \name
\name:
	.endm

; Repeats a store through X from one address up to another.
	.macro fill start,end,load,value
	ldi r26,lo8(\start)
	ldi r27,hi8(\start)
	ldi r24,hi8(\end)
1:	\load
	st X+,\value
	cpi r26,lo8(\end)
	cpc r27,r24
	brne 1b
	.endm

	.macro zero start,end
	fill \start,\end,,r1
	.endm

	.macro copy start,end,from
	ldi r30,lo8(\from)
	ldi r31,hi8(\from)
	.if FLASH > 0x10000
	ldi r24,hh8(\from)
	out RAMPZ,r24
	fill \start,\end,"elpm r0,Z+",r0
	.else
	fill \start,\end,"lpm r0,Z+",r0
	.endif
	.endm

	.section .vectors,"ax",@progbits
	.globl __vectors
__vectors:
	jmp .Lreset
	.altmacro
	.Lnumber = 1
	.rept VECTORS-1
	vector %.Lnumber
	.Lnumber = .Lnumber+1
	.endr
	.noaltmacro

; The sections .init0 to .init9 run in turn, and a program may add to them.
	.section .init0,"ax",@progbits
.Lreset:
	.section .init2,"ax",@progbits
	clr r1
	ldi r28,lo8(__stack-1)
	ldi r29,hi8(__stack-1)
	out SPH,r29
	out SPL,r28

; avr-gcc's objects ask for the first two. The lines that fill RAM are put before the third.
	.section .init4,"ax",@progbits
	.globl __do_copy_data, __do_clear_bss
__do_copy_data:
__do_clear_bss:
	.globl __burg_start

	.section .init9,"ax",@progbits
	jmp __burg_start

; A debugger or the simulator stops at `break`. The simulator knows an exit by these three words.
	.globl __burg_trap
	.weak __burg_exit
__burg_trap:
	break
__burg_exit:
	cli
1:	rjmp 1b

; The console is USART0, at the speed that the program sets, or else at a 16th of the clock.
	routine __burg_put
	lds r25,UCSR0B
	ori r25,1<<TXEN
	sts UCSR0B,r25
1:	lds r25,UCSR0A
	sbrs r25,UDRE
	rjmp 1b
	sts UDR0,r24
	ret

; A framing error, which is what a break looks like, ends the input.
	routine __burg_get
	lds r25,UCSR0B
	ori r25,1<<RXEN
	sts UCSR0B,r25
1:	lds r25,UCSR0A
	andi r25,1<<RXC|1<<FE
	breq 1b
	lds r24,UDR0
	andi r25,1<<FE
	breq 2f
	ser r24
	ser r25
2:	ret

; The buffer holds r2 to r17, Y, the return address and the stack pointer.
	routine setjmp
	movw r26,r24
	.irp n,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,28,29
	st X+,r\n
	.endr
	pop r31
	pop r30
	st X+,r30
	st X+,r31
	in r24,SPL
	in r25,SPH
	st X+,r24
	st X+,r25
	clr r24
	clr r25
	ijmp

	routine longjmp
	movw r26,r24
	movw r24,r22
	cpi r24,1			; 0 becomes 1
	cpc r25,r1
	adc r24,r1
	.irp n,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,28,29,30,31,22,23
	ld r\n,X+
	.endr
	in r0,SREG
	cli
	out SPH,r23
	out SREG,r0			; interrupts wait for one more instruction
	out SPL,r22
	ijmp
