widen:
	addw a0,a0,a1
	ret
narrow:
	sext.w a0,a0
	ret
low_words:
	mulw a0,a0,a1
	ret
unsigned_index:
	slli a1,a1,32
	srli a1,a1,30
	add a0,a0,a1
	lw a0,0(a0)
	ret
less:
	flt.d a0,fa0,fa1
	ret
high:
	mulhu a0,a0,a1
	ret
relative:
	lw a0,%pcrel_lo(.L7i1)(t6)
	ret
sibling:
	addiw a0,a0,1
	tail other@plt
in_two_banks:
	addi sp,sp,-8
	fsw fa0,0(sp)
	sw a0,4(sp)
	flw fa0,0(sp)
	addi a5,sp,0
	lw a5,4(a5)
	fcvt.s.w fa5,a5
	fadd.s fa0,fa0,fa5
	addi sp,sp,8
	ret
counter:
