; What a bare 6502 needs before C: names for the zero page, sim65's header, and the two stacks.

	.repeat 48,n
	.ident(.concat("z",.string(n))) = 2+n
	.endrepeat
sp = 50					; the stack of data
tmp = 52
Lzero_page = 54				; the first unused byte

Lkept = z32				; calls preserve these
Lkept_size = 16
Lmemory_end = $fff0			; sim65's services and the vectors lie above
Lread = $fff6
Lwrite = $fff7
Lexit = $fff9

	.macro Lalign size
	.res (size-* .mod size) .mod size
	.endmacro

; The version, the processor, where the services find their arguments, and where to load and start.
	.byte "sim65",2,0,tmp
	.word $200,$200
	.org $200
	ldx #$ff
	txs
	cld
	lda #<Lmemory_end
	sta sp
	lda #>Lmemory_end
	sta sp+1
	jmp ___burg_start
