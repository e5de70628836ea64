| The stack holds a subroutine for the operation, its left operand, and the return address.
	.cfi_startproc
	.cfi_def_cfa_offset 20
	fmove.x %fp0,-(%sp)
	.cfi_def_cfa_offset 32
	fjeq 3f
	bclr #7,(%sp)
	cmp.w #16383-1022,(%sp)		| A subnormal has fewer bits.
	jcs 1f
	and.w #0x7ff,10(%sp)
	cmp.w #0x400,10(%sp)
	jne 3f
1:	move.l %d0,-(%sp)
	.cfi_def_cfa_offset 36
	fmove.l %fpcr,%d0
	fmove.l #0x20,%fpcr		| Round down,
	fmove.x 20(%sp),%fp0
	jsr ([16,%sp])
	fmove.x %fp0,4(%sp)
	btst #0,15(%sp)
	jne 2f
	fmove.l #0x30,%fpcr		| or up.
	fmove.x 20(%sp),%fp0
	jsr ([16,%sp])
2:	fmove.l %d0,%fpcr
	move.l (%sp)+,%d0
	.cfi_def_cfa_offset 32
3:	fmove.d %fp0,(%sp)
	fmove.d (%sp),%fp0
	lea 28(%sp),%sp
	.cfi_def_cfa_offset 4
	rts
	.cfi_endproc
