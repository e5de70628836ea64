sum:
	movl 4(%esp),%eax
	movl 8(%esp),%edx
	addl 12(%esp),%eax
	adcl 16(%esp),%edx
	ret
difference:
	movl 4(%esp),%eax
	movl 8(%esp),%edx
	subl 12(%esp),%eax
	sbbl 16(%esp),%edx
	ret
negative:
	movl 4(%esp),%eax
	movl 8(%esp),%edx
	negl %eax
	adcl $0,%edx
	negl %edx
	ret
shifted:
	movl 4(%esp),%eax
	movl 8(%esp),%edx
	shldl $5,%eax,%edx
	shll $5,%eax
	ret
