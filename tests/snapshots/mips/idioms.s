leaf:
	jr $ra
	nor $v0,$a0,$a1
call:
	addiu $sp,$sp,-24
	sw $ra,20($sp)
	jal other
	addiu $a0,$a0,1
	addiu $v0,$v0,2
	lw $ra,20($sp)
	jr $ra
	addiu $sp,$sp,24
high_and_low:
	lui $at,%hi(global)
	jr $ra
	lw $v0,%lo(global)($at)
field:
	jr $ra
	ext $v0,$a0,5,6
conditional_move:
	move $v0,$a1
	slt $at,$a0,$v0
	movn $v0,$a0,$at
	jr $ra
	nop
below:
	jr $ra
	sltiu $v0,$a0,100
