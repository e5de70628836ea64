//! Stack frames. Prologues and epilogues are made from the instructions in `machine.rs`.

use burg_codegen::{Link, Stack};

use crate::machine::*;

/// Change first: the stack pointer, the frame pointer, and where a call leaves its return address
/// (`Link::Pushed` if on the stack). A load or store reaches 2047 bytes, so `t6` builds the address of
/// a slot that is further away. If your offsets reach everywhere, delete those two lines.
pub(crate) static STACK: Stack = Stack::new(SP, S0, Link::Register(RA))
    .reach(2047)
    .temporary(T6)
    .movable();
