//! Frames. `calls` saves the registers that the function's entry mask names and sets `%fp` and
//! `%ap`, and `ret` undoes it all.

use burg_codegen::ir::Type;
use burg_codegen::{Frame, FrameWriter, Interrupts, Link, Reg, Stack};

use crate::machine::*;

/// The register of each bit of an entry mask.
const MASK: [Reg; 12] = [R0, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11];

/// The processor pushes its status and the address. Its register 18 is the priority level.
pub(crate) const INTERRUPTS: Interrupts = Interrupts::new("", "rei")
    .overhead(8)
    .align(4)
    .pushes(&[(&[], "pushl {}", "movl (%sp)+,{}")])
    .call("calls $0,{}")
    .masks("mfpr $18,%0; mtpr $31,$18", "mtpr %0,$18", Type::I32);

pub(crate) struct CallFrame;

impl Frame for CallFrame {
    fn stack(&self) -> Stack {
        Stack::new(SP, FP, Link::InFrame(16))
            .hardware_saves()
            .always_frame_pointer()
            .argument_pointer(AP, 4)
    }

    fn prologue(&self, out: &mut FrameWriter) {
        let saved = out.saved();
        let bits = (0..MASK.len()).filter(|&bit| saved.contains(&MASK[bit]));
        let mask: u16 = bits.map(|bit| 1 << bit).sum();
        out.text(format_args!(".word {mask:#x}"));
        out.add(SP, SP, -(out.size() as i64));
    }

    fn epilogue(&self, _: &mut FrameWriter) {}
}
