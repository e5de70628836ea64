; What a bare 6502 needs before and beneath C: names for the zero page, the two stacks, the
; console, a way to stop, and setjmp. A program gets only the sections that it uses.

	.repeat 48,n
	.ident(.concat("z",.string(n))) = 2+n
	.endrepeat
fp = 50
sp = 52					; the stack of data
tmp = 54
save = 56

Lkept = fp				; calls preserve this
Lkept_size = 2
	.assert Lkept+Lkept_size = sp,error,"setjmp takes sp to follow the preserved registers"
	.assert tmp = $36,error,"the header in board.rs has the address of tmp"

Lread = $fff6				; sim65's services
Lwrite = $fff7
Lexit = $fff9

	.macro Lalign size
	.res (size-* .mod size) .mod size
	.endmacro

	.macro Lpoint pointer,address
	lda #<(address)
	sta pointer
	lda #>(address)
	sta pointer+1
	.endmacro

; Prepares a walk over X pages from (tmp),y, of which only the first may be partial.
	.macro Lwalk start,end
	Lpoint tmp,start-<(start-end)
	ldx #>(end-start+255)
	ldy #<(start-end)
	.endmacro

	.macro Lzero start,end
	Lwalk start,end
	lda #0
:	sta (tmp),y
	iny
	bne :-
	inc tmp+1
	dex
	bne :-
	.endmacro

	.macro Lcopy start,end,from
	Lwalk start,end
	Lpoint z0,from-<(start-end)
:	lda (z0),y
	sta (tmp),y
	iny
	bne :-
	inc z1
	inc tmp+1
	dex
	bne :-
	.endmacro

; Reads or writes the byte z0, and leaves the count in A.
	.macro Ltransfer service,arguments
	Lpoint tmp,arguments
	lda #1
	ldx #0
	jsr service
	.endmacro

Lreset:	ldx #$ff
	txs
	cld
	Lpoint sp,___stack
	jmp ___burg_start

; Only a ROM that reaches the vectors gets these.
	.section .vectors
	.word ___vector_nmi,Lreset,___vector_irq

	.section .text.__vector_nmi
___vector_nmi:
	rti

	.section .text.__vector_irq
___vector_irq:
	rti

	.section .text.__burg_put
___burg_put:
	Ltransfer Lwrite,Loutput
	rts
Loutput: .word z0,1

	.section .text.__burg_get
___burg_get:
	Ltransfer Lread,Linput
	ldx #0
	cmp #1
	beq :+
	dex
	stx z0
:	stx z1
	rts
Linput:	.word z0,0

	.section .text.__burg_exit
___burg_exit:
	lda z0
	jmp Lexit

	.section .text.trap
Ltrap:	.byte 2				; jams the processor

	.section .text.icall
Licall:	jmp (tmp)

; The buffer holds the preserved registers, sp, S and the return address.
	.section .text.setjmp
_setjmp:
	ldy #0
:	lda Lkept,y
	sta (z0),y
	iny
	cpy #Lkept_size+2
	bne :-
	tsx
	txa
	sta (z0),y
	iny
	lda $101,x
	sta (z0),y
	iny
	lda $102,x
	sta (z0),y
	lda #0
	sta z0
	sta z1
	rts

	.section .text.longjmp
_longjmp:
	ldy #0
:	lda (z0),y
	sta Lkept,y
	iny
	cpy #Lkept_size+2
	bne :-
	lda (z0),y
	tax
	txs
	iny
	lda (z0),y
	sta $101,x
	iny
	lda (z0),y
	sta $102,x
	lda z3
	sta z1
	ora z2
	cmp #1				; 0 becomes 1
	lda z2
	bcs :+
	lda #1
:	sta z0
	rts
