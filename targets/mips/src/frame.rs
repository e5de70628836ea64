//! Frames: the standard ones, and a pointer to the global offset table in a register that calls
//! preserve, so that it need not be loaded again after each.

use burg_codegen::{Dwarf, Frame, FrameWriter, Link, Stack};

use crate::machine::*;

/// A saved double is two registers to DWARF, of which the `first` in memory is the odd one or not.
macro_rules! dwarf {
    ($first:literal; $($float:ident $even:literal)*) => {
        Dwarf::new(&[
            (S0, 16), (S1, 17), (S2, 18), (S3, 19), (S4, 20), (S5, 21), (S6, 22), (S7, 23),
            (SP, 29), (S8, 30), (RA, 31), $(($float, $even + $first), ($float, $even + 1 - $first)),*
        ])
        .thread_offset(".dtprelword ", "+0x8000")
        .exception_register(A0)
        .absolute_addresses()
    };
    ($first:literal) => { dwarf!($first; F20 52 F22 54 F24 56 F26 58 F28 60 F30 62) };
}

pub(crate) const DWARF_BIG: Dwarf = dwarf!(1);
pub(crate) const DWARF_LITTLE: Dwarf = dwarf!(0);

pub(crate) struct O32;

impl Frame for O32 {
    fn stack(&self) -> Stack {
        let stack = Stack::new(SP, S8, Link::Register(RA)).movable();
        stack.temporary(AT).reach(0x7fff).got_pointer(S7)
    }

    fn prologue(&self, out: &mut FrameWriter) {
        out.standard_prologue();
        if out.uses_got() {
            out.text("bal 1f; nop; 1:; lui $s7,%hi(_gp_disp); addiu $s7,$s7,%lo(_gp_disp); addu $s7,$s7,$ra");
        }
    }
}
