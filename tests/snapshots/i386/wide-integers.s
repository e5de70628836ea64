sum:
	movl 12(%esp),%ecx
	movl 4(%esp),%eax
	addl %ecx,%eax
	movl 8(%esp),%edx
	cmpl %ecx,%eax
	adcl 16(%esp),%edx
	ret
difference:
	pushl %ebx
	movl 8(%esp),%ecx
	movl %ecx,%eax
	movl 16(%esp),%ebx
	subl %ebx,%eax
	movl 12(%esp),%edx
	cmpl %ebx,%ecx
	sbbl 20(%esp),%edx
	pop %ebx
	ret
negative:
	movl 4(%esp),%eax
	negl %eax
	movl 8(%esp),%edx
	cmpl $1,4(%esp)
	sbbl $-1,%edx
	negl %edx
	ret
shifted:
	movl 4(%esp),%eax
	shll $5,%eax
	movl 8(%esp),%edx
	movl 4(%esp),%ecx
	shldl $5,%ecx,%edx
	ret
