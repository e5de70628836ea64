//! Frames: the standard ones, and a pointer to the global offset table in a register that calls
//! preserve, so that it need not be loaded again after each.

use burg_codegen::{Frame, FrameWriter, Link, Stack};

use crate::machine::{AT, RA, S7, S8, SP};

pub(crate) struct O32;

impl Frame for O32 {
    fn stack(&self) -> Stack {
        let stack = Stack::new(SP, S8, Link::Register(RA));
        stack.temporary(AT).reach(0x7fff).got_pointer(S7)
    }

    fn prologue(&self, out: &mut FrameWriter) {
        out.standard_prologue();
        if out.uses_got() {
            out.text("bal 1f; nop; 1:; lui $s7,%hi(_gp_disp); addiu $s7,$s7,%lo(_gp_disp); addu $s7,$s7,$ra");
        }
    }
}
