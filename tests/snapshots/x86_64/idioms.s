scaled_index:
	movl 4(%rdi,%rsi,4),%eax
	ret
in_place:
	addl %edx,(%rdi,%rsi,4)
	ret
three_address:
	leaq 7(%rdi,%rsi,4),%rax
	ret
bit_test:
	testb $4,(%rdi)
	setne %al
	movzbl %al,%eax
	ret
conditional_move:
	movl %esi,%eax
	cmpl %eax,%edi
	cmovg %edi,%eax
	ret
rotate:
	movl %edi,%eax
	movl %esi,%ecx
	roll %cl,%eax
	ret
by_ten:
	movl %edi,%eax
	movl $3435973837,%ecx
	imulq %rcx,%rax
	shrq $35,%rax
	ret
tail_call:
	incl %edi
	jmp other@PLT
count_down:
.L8_1:
	movl $0,(%rdi)
	decl %esi
	jne .L8_1
	ret
