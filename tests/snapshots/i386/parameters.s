read_where_it_arrived:
	subl $12,%esp
	movl 16(%esp),%eax
	movl %eax,0(%esp)
	call other
	movl %eax,%ecx
	movl 20(%esp),%eax
	decl %eax
	movl %ecx,%edx
	imull 20(%esp),%edx
	testl %ecx,%ecx
	cmovne %edx,%eax
	addl $12,%esp
	ret
