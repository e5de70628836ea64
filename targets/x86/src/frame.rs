//! Frames: registers are pushed, and the frame pointer points at its own saved value.

use burg_codegen::{Dwarf, Frame, FrameWriter, Link, Stack};

use crate::machine::{R12, R13, R14, R15, RAX, RBP, RBX, RDI, RSI, RSP};

#[rustfmt::skip]
pub(crate) const DWARF_64: Dwarf =
    Dwarf::new(&[(RBX, 3), (RBP, 6), (RSP, 7), (R12, 12), (R13, 13), (R14, 14), (R15, 15)])
        .thread_offset(".quad ", "@dtpoff")
        .exception_register(RAX);
pub(crate) const DWARF_32: Dwarf = Dwarf::new(&[(RBX, 3), (RSP, 4), (RBP, 5), (RSI, 6), (RDI, 7)])
    .thread_offset(".long ", "@dtpoff")
    .exception_register(RAX);

/// The frames of the machine whose registers have this many bytes.
pub(crate) struct Pushing(pub u64);

impl Pushing {
    /// The bytes below the pushed registers.
    fn rest(&self, out: &FrameWriter) -> i64 {
        (out.size() - self.0 * out.saved().len() as u64) as i64
    }
}

impl Frame for Pushing {
    fn stack(&self) -> Stack {
        let stack = Stack::new(RSP, RBP, Link::Pushed)
            .movable()
            .frame_pointer_offset(self.0);
        match self.0 {
            4 => stack.got_pointer(RBX),
            _ => stack,
        }
    }

    fn prologue(&self, out: &mut FrameWriter) {
        for register in out.saved() {
            out.push(register);
            if register == RBP && out.uses_frame_pointer() {
                out.add(RBP, RSP, 0);
            }
        }
        out.add(RSP, RSP, -self.rest(out));
        if out.uses_got() {
            out.text("call 1f; 1:");
            out.shifted(-4);
            out.text("popl %ebx");
            out.shifted(4);
            out.text("addl $_GLOBAL_OFFSET_TABLE_+(.-1b),%ebx");
        }
    }

    fn epilogue(&self, out: &mut FrameWriter) {
        let saved = out.saved();
        match out.is_dynamic() {
            true => out.add(RSP, RBP, self.0 as i64 * (1 - saved.len() as i64)),
            false => out.add(RSP, RSP, self.rest(out)),
        }
        for &register in saved.iter().rev() {
            out.text(format_args!("pop {}", out.spelling(register)));
            out.popped(register);
        }
    }
}
