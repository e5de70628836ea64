one_pop:
	pea 2.w
	pea 1.w
	jbsr two
	clr.l -(%sp)
	move.l a,-(%sp)
	jbsr two
	pea 300.w
	move.l b,-(%sp)
	jbsr two
	lea 24(%sp),%sp
	rts
end_of_word:
	movea.l 4(%sp),%a0
	moveq #0,%d0
	move.w (%a0)+,%d0
	lsl.l #8,%d0
	moveq #0,%d1
	move.b (%a0),%d1
	or.l %d1,%d0
	move.l %d0,-(%sp)
	jbsr by_value
	addq.l #4,%sp
	rts
both_registers:
	movea.l 4(%sp),%a0
	addq.l #1,%a0
	move.l %a0,%d0
	rts
string:
	movea.l 4(%sp),%a0
	movea.l 8(%sp),%a1
.L6_1:
	move.b (%a1)+,%d0
	move.b %d0,(%a0)+
	jne .L6_1
	rts
indexed:
	move.l 4(%sp),%d0
	move.l (table,%d0.w*4),%d0
	rts
codes_of_a_sum:
	move.l 4(%sp),%d0
	add.l b,%d0
	jne .L8_2
	clr.l a
.L8_2:
	rts
field:
	move.l 4(%sp),%d0
	bfextu %d0{#13:#10},%d0
	rts
saves:
	movem.l %d2/%d3,-(%sp)
	move.l a,%d2
	move.l b,%d3
	move.l %d3,-(%sp)
	move.l %d2,-(%sp)
	jbsr two
	addq.l #8,%sp
	add.l %d3,%d2
	add.l 12(%sp),%d2
	move.l %d2,%d0
	movem.l (%sp)+,%d2/%d3
	rts
carry:
	move.l %d2,-(%sp)
	move.l 12(%sp),%d1
	move.l 8(%sp),%d0
	move.l 16(%sp),%d2
	add.l 20(%sp),%d1
	addx.l %d2,%d0
	move.l (%sp)+,%d2
	rts
product:
	move.l 4(%sp),%d1
	muls.l 8(%sp),%d0:%d1
	rts
both:
	move.l 4(%sp),%d0
	divsl.l 8(%sp),%d1:%d0
	move.l %d1,a
	rts
extended:
	fmove.x 4(%sp),%fp0
	fmul.s 16(%sp),%fp0
	fadd.x .L14c0,%fp0
	rts
.L14c0:
a:
b:
table:
