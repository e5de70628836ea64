//! Frames: the standard ones.

use burg_codegen::ir::Type;
use burg_codegen::{Dwarf, Interrupts, Link, Reg, Stack};

use crate::machine::*;

const STACK: Stack = Stack::new(SP, S0, Link::Register(RA)).reach(2047).movable();
pub(crate) static STACK_64: Stack = STACK.temporary(T6);
pub(crate) static STACK_32: Stack = STACK.temporary(T1);

/// In machine mode, where bit 3 of `mstatus` admits interrupts. `mtvec` holds a multiple of 4.
pub(crate) const INTERRUPTS: Interrupts = Interrupts::new("", "mret")
    .temporaries(&[T1])
    .align(4)
    .masks("csrrci %0,mstatus,8", "csrw mstatus,%0", Type::I32);

#[rustfmt::skip]
const NUMBERS: &[(Reg, u16)] = &[
    (RA, 1), (SP, 2),
    (S0, 8), (S1, 9), (S2, 18), (S3, 19), (S4, 20), (S5, 21),
    (S6, 22), (S7, 23), (S8, 24), (S9, 25), (S10, 26), (S11, 27),
    (FS0, 40), (FS1, 41), (FS2, 50), (FS3, 51), (FS4, 52), (FS5, 53),
    (FS6, 54), (FS7, 55), (FS8, 56), (FS9, 57), (FS10, 58), (FS11, 59),
];

pub(crate) const DWARF_32: Dwarf = Dwarf::new(NUMBERS);
pub(crate) const DWARF_64: Dwarf = Dwarf::new(NUMBERS)
    // Given an addend, GNU as counts the symbol's offset twice. So the bias is a relocation of its own.
    .thread_offset(".dtpreldword ", "\n\t.reloc .-8,R_RISCV_ADD64,0x800")
    .exception_register(A0);
