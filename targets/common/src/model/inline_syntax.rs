//! The parts of an [`Assembly`](super::Assembly) that only inline assembly needs.

/// Whether a constant is one that a constraint's letter allows.
pub type ConstantTest = fn(i64) -> bool;

/// What a letter between `%` and an operand's number prints.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Modifier {
    /// Another spelling of a register, by the name that the description gives it.
    Names(&'static [(&'static str, &'static str)]),
    /// The suffix for an operand of 1, 2, 4 or 8 bytes.
    SizeSuffix([&'static str; 4]),
    /// This for the constant 0, and any other operand as usual.
    Zero(&'static str),
    /// This for a constant, and nothing for any other operand.
    IfConstant(&'static str),
    /// What the function makes of a constant.
    Number(fn(i64) -> String),
    /// The less significant word of a pair.
    LowWord,
    /// The more significant.
    HighWord,
    /// The register of a pair that is not printed without a modifier.
    SecondWord,
}

/// An integer register that an operand may ask for, though the allocator cannot give it: a
/// reserved one, or the [offset table's pointer](crate::Stack::got_pointer).
///
/// In its instructions `{}` is another register, or memory if the stack has no
/// [`reach`](crate::Stack::reach).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CopiedRegister {
    pub(crate) name: &'static str,
    pub(crate) write: &'static str,
    pub(crate) read: &'static str,
}

impl CopiedRegister {
    /// The register, with the instructions that `write` it from `{}` and `read` it into `{}`.
    /// An empty `write` makes it read-only, as the stack pointer is.
    pub const fn new(name: &'static str, write: &'static str, read: &'static str) -> Self {
        Self { name, write, read }
    }
}
