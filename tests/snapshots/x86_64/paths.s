early_exit_makes_no_frame:
	testq %rdi,%rdi
	jne .L0_1
	movl %esi,%eax
	ret
.L0_1:
	pushq %rbx
	pushq %rbp
	subq $8,%rsp
	movl %esi,%ebx
	movl (%rdi),%edi
	call other@PLT
	movl %eax,%ebp
	movl %ebx,%edi
	call other@PLT
	addl %eax,%ebp
	movl %ebp,%eax
	addq $8,%rsp
	pop %rbp
	pop %rbx
	ret
only_the_failure_makes_a_frame:
	cmpl $99,%esi
	ja .L1_1
	movl %esi,%esi
	movl (%rdi,%rsi,4),%eax
	ret
.L1_1:
	subq $8,%rsp
	call fail@PLT
each_handler_dispatches:
.L2_1:
	movq (%rdi),%rax
	addl $3,%esi
	addq $8,%rdi
	jmp *%rax
.L2_3:
	shll %esi
	movq (%rdi),%rax
	addq $8,%rdi
	jmp *%rax
.L2_4:
	movl %esi,%eax
	ret
.Lg6 = .L2_1
.Lg7 = .L2_3
.Lg8 = .L2_4
.Lg5:
