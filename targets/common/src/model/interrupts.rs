//! How a processor enters and leaves the handler of an interrupt.

use burg_ir::Type;

use super::Reg;

/// What a target says so that functions can be `interrupt` and `signal` handlers, and so that
/// atomic operations hold while they run.
///
/// A handler is an ordinary function between two more layers. The outer is the target's
/// [lines](Self::new). The inner saves those registers that calls do not preserve and that the
/// handler or its callees change. In all lines a `;` starts a new one.
///
/// ```
/// # use burg_codegen::{Interrupts, ir::Type};
/// const HANDLERS: Interrupts = Interrupts::new("push flags", "pop flags; reti")
///     .masks("mov %0,flags; di", "mov flags,%0", Type::I16);
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Interrupts {
    pub(crate) enter: &'static str,
    pub(crate) leave: &'static str,
    #[doc(hidden)]
    pub unmask: &'static str,
    pub(crate) temporaries: &'static [Reg],
    pub(crate) pushes: &'static [(&'static [Reg], &'static str, &'static str)],
    pub(crate) call: Option<&'static str>,
    pub(crate) align: u32,
    pub(crate) overhead: u64,
    #[doc(hidden)]
    pub masks: Option<(&'static str, &'static str, Type)>,
}

impl Interrupts {
    /// A handler starts with `enter`, which saves the flags and whatever else templates change
    /// without naming it. It ends with `leave`, which restores those and returns.
    pub const fn new(enter: &'static str, leave: &'static str) -> Self {
        Self {
            enter,
            leave,
            unmask: "",
            temporaries: &[],
            pushes: &[],
            call: None,
            align: 1,
            overhead: 0,
            masks: None,
        }
    }

    /// The processor and the lines that enter a handler take so many bytes of stack.
    pub const fn overhead(mut self, bytes: u64) -> Self {
        self.overhead = bytes;
        self
    }

    /// An `interrupt` handler, unlike a `signal`, admits further interrupts with these lines first.
    pub const fn unmask(mut self, lines: &'static str) -> Self {
        self.unmask = lines;
        self
    }

    /// Reserved registers that templates work in. They are saved where the code names them, and
    /// where it makes a tail call or calls an unknown function.
    pub const fn temporaries(mut self, registers: &'static [Reg]) -> Self {
        self.temporaries = registers;
        self
    }

    /// Registers are pushed and popped by these lines, in which `{}` is the register, and not
    /// stored by the description's instructions. Each takes the first row that lists it or lists
    /// none, and the rows are pushed in order.
    pub const fn pushes(
        mut self,
        rows: &'static [(&'static [Reg], &'static str, &'static str)],
    ) -> Self {
        self.pushes = rows;
        self
    }

    /// Only a call can make a frame, so a handler calls its own body, at the label `{}`, like this.
    pub const fn call(mut self, lines: &'static str) -> Self {
        self.call = Some(lines);
        self
    }

    /// A handler starts at a multiple of so many bytes.
    pub const fn align(mut self, bytes: u32) -> Self {
        self.align = bytes;
        self
    }

    /// Inline assembly that masks interrupts and leaves their former state in `%0`, and that which
    /// restores the state. `%0` is a register of the type `word`, which is also the widest that one
    /// instruction loads or stores.
    pub const fn masks(mut self, mask: &'static str, restore: &'static str, word: Type) -> Self {
        self.masks = Some((mask, restore, word));
        self
    }
}
