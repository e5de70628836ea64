leaf:
	retl
	andn %o0,%o1,%o0
indexed:
	retl
	ldsb [%o0+%o1],%o0
below:
	cmp %o0,%o1
	addx %g0,0,%o0
	retl
	nop
carry:
	addcc %o1,%o3,%o1
	addx %o0,%o2,%o0
	retl
	nop
quotient:
	sra %o0,31,%g1
	wr %g1,0,%y
	nop
	nop
	nop
	sdiv %o0,%o1,%o0
	retl
	nop
window:
	save %sp,-96,%sp
	call other
	addcc %i0,1,%o0
	addcc %o0,%i0,%i0
	ret
	restore
size_after_call:
	save %sp,-104,%sp
	add %fp,-12,%g2
	st %g2,[%sp+64]
	call make
	nop
	unimp 12
	ld [%fp+-8],%i0
	ret
	restore
float_pairs:
	save %sp,-96,%sp
	ldd [%i0+8],%f0
	ldd [%i0+16],%f2
	fmuld %f0,%f2,%f0
	fnegs %f0,%f0
	fmovs %f1,%f1
	std %f0,[%i0]
	ret
	restore
