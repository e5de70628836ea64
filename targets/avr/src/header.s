__SP_L__ = 0x3d
__SP_H__ = 0x3e
__SREG__ = 0x3f
__tmp_reg__ = 0
__zero_reg__ = 1
	.globl __do_copy_data, __do_clear_bss
	.macro far op,p,q,b,o
	jmp .Lfar\@
.Lback\@:
	.subsection 1
.Lfar\@:
	push r28
	push r29
	movw r28,\b
	subi r28,lo8(-(\o))
	sbci r29,hi8(-(\o))
	\op \p,\q
	pop r29
	pop r28
	jmp .Lback\@
	.subsection 0
	.endm
	.macro ldf d,b,o
	.ifnc \b,r28
	far ld,\d,Y,\b,\o
	.elseif (\o) > 63
	far ld,\d,Y,\b,\o
	.else
	ldd \d,Y+\o
	.endif
	.endm
	.macro stf d,b,o
	.ifnc \b,r28
	far st,Y,\d,\b,\o
	.elseif (\o) > 63
	far st,Y,\d,\b,\o
	.else
	std Y+\o,\d
	.endif
	.endm
