__SP_L__ = 0x3d
__SP_H__ = 0x3e
__SREG__ = 0x3f
__tmp_reg__ = 0
__zero_reg__ = 1
	.globl __do_copy_data, __do_clear_bss
