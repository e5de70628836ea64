# Assemblers that must be told of position-independent code are told, for every kind of source.
printf 'sethi %%hi(far), %%g1\n' > sparc.s
printf 'la a0, far\n' > riscv.S
relocations() { cc -c "$@" -o pic.o; readelf -rW pic.o; }
has R_SPARC_GOT22 "$(relocations --target=sparc -fPIC sparc.s)"
has R_SPARC_HI22 "$(relocations --target=sparc -fno-PIC sparc.s)"
has R_RISCV_GOT_HI20 "$(relocations --target=riscv64 -fPIC riscv.S)"
has R_RISCV_PCREL_HI20 "$(relocations --target=riscv64 -fno-PIC riscv.S)"
echo '__asm__("la a0, far");' > riscv.c
has R_RISCV_GOT_HI20 "$(relocations --target=riscv64 -fPIC riscv.c)"
