three_addresses:
	mull3 c,b,a
	ret
two_addresses:
	bisl2 b,a
	bicl2 $5,c
	ret
single_operands:
	incl a
	decl b
	clrl c
	ret
deferred:
	movl pp,%r0
	movl *8(%r0),%r0
	ret
indexed:
	movl 4(%ap),%r0
	cvtld table+4[%r0],*8(%ap)[%r0]
	ret
pushes:
	ashl $2,b,%r0
	pushab table(%r0)
	pushl a
	calls $2,other
	ret
codes_of_a_sum:
	addl3 b,a,%r0
	movl %r0,a
	jgeq .L11_2
	clrl c
.L11_2:
	ret
one_bit:
	jbc $10,a,.L12_2
	clrl b
.L12_2:
	ret
fields:
	movl 4(%ap),%r1
	extzv $3,$7,(%r1),%r0
	extv $2,$5,1(%r1),%r1
	addl2 %r1,%r0
	ret
block_move:
	movc3 $160,*8(%ap),*4(%ap)
	ret
string:
	movl 4(%ap),%r0
	movl 8(%ap),%r1
.L15_1:
	movb (%r1)+,%r2
	movb %r2,(%r0)+
	jneq .L15_1
	ret
reverse:
	movl 4(%ap),%r0
	movl 8(%ap),%r1
	movl 12(%ap),%r2
	cmpl %r1,%r2
	jeql .L16_2
.L16_1:
	movl (%r1)+,-(%r0)
	cmpl %r1,%r2
	jneq .L16_1
.L16_2:
	ret
count_up:
	clrl %r1
	clrl %r0
.L17_1:
	addl2 table[%r1],%r0
	jaoblss $100,%r1,.L17_1
	ret
count_down:
	movl 4(%ap),%r0
.L18_1:
	movl %r0,table[%r0]
	jsobgtr %r0,.L18_1
	ret
pairs:
	muld3 $0d1.5,4(%ap),%r0
	cvtfd 12(%ap),%r2
	addd2 %r2,%r0
	ret
dense_switch:
	movl 4(%ap),%r0
	cmpl %r0,$4
	jgtru .L20_6
	casel %r0,$0,$4
.L20t0:
.L20_1:
	incl a
.L20_6:
	ret
.L20_2:
	incl b
	ret
.L20_3:
	incl c
	ret
.L20_4:
	decl a
	ret
.L20_5:
	decl b
	ret
a:
b:
c:
table:
pp:
