//! Frames: registers are pushed, and `r5`, where a function needs a frame pointer, points at its
//! own saved value.

use burg_codegen::ir::Type;
use burg_codegen::{Frame, FrameWriter, Interrupts, Link, Stack};

use crate::machine::{R5, SP};

/// The processor pushes its status word and the address. The floating-point unit has flags and
/// modes of its own, and a handler starts from the usual modes.
pub(crate) const INTERRUPTS: Interrupts =
    Interrupts::new("stfps -(sp); ldfps $01200", "ldfps (sp)+; rti")
        .overhead(4)
        .masks("mov *$0177776,%0; spl 7", "mov %0,*$0177776", Type::I16);

pub(crate) struct Pushing;

impl Frame for Pushing {
    fn stack(&self) -> Stack {
        Stack::new(SP, R5, Link::Pushed)
            .frame_pointer_offset(2)
            .movable()
    }

    fn prologue(&self, out: &mut FrameWriter) {
        for register in out.saved() {
            out.push(register);
            if register == R5 && out.uses_frame_pointer() {
                out.add(R5, SP, 0);
            }
        }
        out.add(SP, SP, -(out.below_saved() as i64));
    }

    fn epilogue(&self, out: &mut FrameWriter) {
        let saved = out.saved();
        match out.is_dynamic() {
            true => out.add(SP, R5, 2 - 2 * saved.len() as i64),
            false => out.add(SP, SP, out.below_saved() as i64),
        }
        for &register in saved.iter().rev() {
            out.text(format_args!("mov (sp)+,{}", out.spelling(register)));
        }
    }
}
