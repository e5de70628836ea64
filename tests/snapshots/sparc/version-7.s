product:
	save %sp,-96,%sp
	mov %i0,%o0
	mov %i1,%o1
	call .umul
	nop
	mov %o0,%i0
	ret
	restore
rest:
	save %sp,-96,%sp
	mov %i0,%o0
	mov %i1,%o1
	call .urem
	nop
	mov %o0,%i0
	ret
	restore
by_ten:
	sll %o0,2,%g2
	addcc %g2,%o0,%g2
	retl
	sll %g2,1,%o0
