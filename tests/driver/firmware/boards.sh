# Memory that each bare target's simulator has: a ROM where it starts, and a RAM apart from that.
# `offset` is what the linker adds to an address in RAM, and `octets` the size of a byte.
offset=0 octets=1 objcopy=objcopy
case $target in
riscv32) rom=0x80000000 ram=0x80100000 ;;
vax) rom=0x1000 ram=0x40000 ;;
pdp11) rom=0x100 ram=0x8000 ;;
6502) rom=0x200 ram=0x8000 ;;
avr) rom=0 ram=0x400 offset=0x800000 ;;
toy) rom=0 ram=0x8000 octets=2 ;;
*) exit 0 ;; # a port's memory is not known here
esac
split=(--rom=$rom,0x6000 --ram=$ram,0x2000)
hex() { printf '0x%x' $(($1)); }
