//! Stack frames. Prologues and epilogues are made from the instructions in `machine.rs`.

use burg_codegen::{Dwarf, Link, Stack};

use crate::machine::*;

/// Change first: the stack pointer, the frame pointer, and where a call leaves its return address
/// (`Link::Pushed` if on the stack). A load or store reaches 2047 bytes, so `t6` builds the address of
/// a slot that is further away. If your offsets reach everywhere, delete those two lines.
pub(crate) static STACK: Stack = Stack::new(SP, S0, Link::Register(RA))
    .reach(2047)
    .temporary(T6)
    .movable();

/// The ABI's DWARF numbers for the stack pointer, the return address and the preserved registers,
/// and the register in which the unwinder hands an exception to a cleanup.
#[rustfmt::skip]
pub(crate) const DWARF: Dwarf = Dwarf::new(&[
    (RA, 1), (SP, 2),
    (S0, 8), (S1, 9), (S2, 18), (S3, 19), (S4, 20), (S5, 21),
    (S6, 22), (S7, 23), (S8, 24), (S9, 25), (S10, 26), (S11, 27),
    (FS0, 40), (FS1, 41), (FS2, 50), (FS3, 51), (FS4, 52), (FS5, 53),
    (FS6, 54), (FS7, 55), (FS8, 56), (FS9, 57), (FS10, 58), (FS11, 59),
])
.exception_register(A0);
