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
.L7i1:
	auipc t6,%pcrel_hi(counter)
	lw a0,%pcrel_lo(.L7i1)(t6)
	ret
sibling:
	addiw a0,a0,1
	tail other@plt
in_two_banks:
	sext.w a0,a0
	fcvt.s.w fa5,a0
	fadd.s fa0,fa0,fa5
	ret
counter:
