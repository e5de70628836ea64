
; What lies beneath C: the console, a way to stop, and setjmp. They follow the program, so that
; only those that it names are assembled.

	.macro Lroutine name
	Lwanted .set .ref(name) && (!.def(name))
	.endmacro

; Reads or writes the byte z0, and leaves the count in A.
	.macro Ltransfer service,arguments
	lda #<arguments
	sta tmp
	lda #>arguments
	sta tmp+1
	lda #1
	ldx #0
	jsr service
	.endmacro

	Lroutine ___burg_put
	.if Lwanted
___burg_put:
	Ltransfer Lwrite,Loutput
	rts
Loutput: .word z0,1
	.endif

	Lroutine ___burg_get
	.if Lwanted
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
	.endif

	Lroutine ___burg_exit
	.if Lwanted
___burg_exit:
	lda z0
	jmp Lexit
	.endif

	.ifref Ltrap
Ltrap:	.byte 2				; jams the processor
	.endif

	.ifref Licall
Licall:	jmp (tmp)
	.endif

; The buffer holds the preserved registers, sp, S and the return address.
	Lroutine _setjmp
	.if Lwanted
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
	.endif

	Lroutine _longjmp
	.if Lwanted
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
	.endif
	.assert Lkept+Lkept_size = sp,error,"setjmp takes sp to follow the preserved registers"

___burg_heap_start:
	.if * > Lmemory_end-$400
	.error .sprintf("the program takes %d bytes, and only %d fit",*-$200,Lmemory_end-$600)
	.endif
