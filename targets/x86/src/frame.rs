//! Frames: registers are pushed, and the frame pointer points at its own saved value.

use burg_codegen::{Dwarf, Frame, FrameWriter, Link, Stack};

use crate::machine::{R12, R13, R14, R15, RAX, RBP, RBX, RCX, RDI, RSI, RSP};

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

    /// The words of that rest, if it is shorter to push and pop them than to add.
    fn words_to_push(&self, out: &FrameWriter) -> Option<i64> {
        let (rest, word) = (self.rest(out), self.0 as i64);
        (out.for_size() && !out.is_dynamic() && rest % word == 0 && rest <= 2 * word)
            .then_some(rest / word)
    }

    /// Pushes or pops a register that holds no result.
    fn step(&self, out: &mut FrameWriter, words: i64, op: &str, direction: i64) {
        for _ in 0..words {
            out.text(format_args!("{op} {}", out.spelling(RCX)));
            out.shifted(direction * self.0 as i64);
        }
    }

    fn pop_saved(&self, out: &mut FrameWriter) {
        for register in out.saved().into_iter().rev() {
            out.text(format_args!("pop {}", out.spelling(register)));
            out.popped(register);
        }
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
        match self.words_to_push(out) {
            Some(words) => self.step(out, words, "push", -1),
            None => out.add(RSP, RSP, -self.rest(out)),
        }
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
        self.pop_saved(out);
    }

    fn leave(&self, out: &mut FrameWriter) {
        match self.words_to_push(out) {
            Some(words) => {
                self.step(out, words, "pop", 1);
                self.pop_saved(out);
            }
            None => self.epilogue(out),
        }
        out.declared_return();
    }
}
