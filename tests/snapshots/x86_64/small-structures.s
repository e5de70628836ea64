make:
	movl %edi,%eax
	movl %esi,%esi
	shlq $32,%rsi
	orq %rsi,%rax
	ret
second:
	movq %rdi,%rax
	shrq $32,%rax
	ret
add:
	addsd %xmm2,%xmm0
	addsd %xmm3,%xmm1
	ret
