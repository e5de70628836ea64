from_stack:
	movl 4(%esp),%eax
	imull 8(%esp),%eax
	ret
byte_register:
	movl 8(%esp),%eax
	incl %eax
	movl 4(%esp),%ecx
	movb %al,(%ecx)
	ret
x87_result:
	subl $12,%esp
	movsd 16(%esp),%xmm0
	mulsd 24(%esp),%xmm0
	movsd %xmm0,0(%esp)
	fldl 0(%esp)
	addl $12,%esp
	ret
pops_its_address:
	movl 4(%esp),%eax
	movl 8(%esp),%ecx
	movl %ecx,(%eax)
	movl %ecx,4(%eax)
	movl %ecx,8(%eax)
	ret $4
