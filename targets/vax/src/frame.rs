//! Frames. `calls` saves the registers that the function's entry mask names and sets `%fp` and
//! `%ap`, and `ret` undoes it all.

use burg_codegen::{Frame, FrameWriter, Link, Reg, Stack};

use crate::machine::*;

/// The register of each bit of an entry mask.
const MASK: [Reg; 12] = [R0, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10, R11];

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
