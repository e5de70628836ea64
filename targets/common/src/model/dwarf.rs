//! What debuggers and unwinders are told of a target.

use super::Reg;

/// What DWARF needs to know of a target, whose assembler must take `.loc` and `.cfi` directives.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Dwarf {
    registers: &'static [(Reg, u16)],
    pub(crate) thread_offset: Option<(&'static str, &'static str)>,
    pub(crate) exception: Option<Reg>,
    pub(crate) is_absolute: bool,
    pub(crate) steps_by_frame_pointer: bool,
}

impl Dwarf {
    /// The ABI's numbers for the stack and frame pointers, the link register, and the registers
    /// that a prologue may save. A register that DWARF sees as several is listed for each of them,
    /// in the order in which they lie in memory.
    pub const fn new(registers: &'static [(Reg, u16)]) -> Self {
        Self {
            registers,
            thread_offset: None,
            exception: None,
            is_absolute: false,
            steps_by_frame_pointer: false,
        }
    }

    /// The assembler puts only absolute addresses in unwind tables, and the linker makes them
    /// relative.
    pub const fn absolute_addresses(mut self) -> Self {
        self.is_absolute = true;
        self
    }

    /// The debugger finds the end of a prologue only if that sets a frame pointer. So with `-g`,
    /// code that is not optimized has one.
    pub const fn steps_by_frame_pointer(mut self) -> Self {
        self.steps_by_frame_pointer = true;
        self
    }

    /// The register in which the unwinder brings an exception to a function's cleanups.
    pub const fn exception_register(mut self, register: Reg) -> Self {
        self.exception = Some(register);
        self
    }

    /// What stands before and after a thread-local symbol in the directive for its offset in its
    /// module's block, which is as long as a pointer.
    pub const fn thread_offset(mut self, before: &'static str, after: &'static str) -> Self {
        self.thread_offset = Some((before, after));
        self
    }

    pub(crate) fn numbers(&self, register: Reg) -> impl Iterator<Item = u16> + Clone + use<> {
        let listed = self.registers.iter().filter(move |it| it.0 == register);
        listed.map(|it| it.1)
    }

    pub(crate) fn number(&self, register: Reg) -> u16 {
        let number = self.numbers(register).next();
        number.expect("the target numbers the registers that address its frames")
    }
}
