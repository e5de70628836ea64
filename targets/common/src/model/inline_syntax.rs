//! The parts of an [`Assembly`] that only inline assembly needs.

use super::Assembly;
use super::register::{Reg, Registers};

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
    /// One of the smallest registers that hold the operand, counted from the least significant.
    Part(usize),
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

/// A register's name without its prefix.
pub(crate) fn bare(name: &str) -> &str {
    name.trim_start_matches(['%', '$'])
}

impl Assembly {
    /// The name that an alias or a number stands for, without a prefix.
    pub(crate) fn canonical<'a>(&self, name: &'a str) -> &'a str {
        let name = bare(name);
        let by_number = |&(prefix, names): &(&str, &'static str)| {
            (names.split_whitespace()).nth(name.strip_prefix(prefix)?.parse().ok()?)
        };
        let alias = (self.register_aliases.iter()).find(|(alias, _)| *alias == name);
        (alias.map(|&(_, own)| own))
            .or_else(|| self.register_numbers.iter().find_map(by_number))
            .unwrap_or(name)
    }

    /// The register that the description or the assembler calls so.
    pub(crate) fn register(&self, registers: &Registers, name: &str) -> Option<Reg> {
        let name = self.canonical(name);
        let index = registers.all.iter().position(|register| {
            (register.spellings.iter().chain([&register.name])).any(|known| bare(known) == name)
        })?;
        Some(Reg(index as u8))
    }

    pub(crate) fn copied_register(
        &self,
        registers: &Registers,
        name: &str,
    ) -> Option<&'static CopiedRegister> {
        let described = (self.register(registers, name)).map(|it| registers.info(it).name);
        let name = described.unwrap_or(self.canonical(name));
        (self.copied_registers.iter()).find(|register| register.name == name)
    }
}

impl Registers {
    /// Whether `whole` is that register, or has it as its first part at any depth.
    pub(crate) fn starts_with(&self, whole: Reg, first: Reg) -> bool {
        let first_part = |&it: &Reg| self.info(it).parts.first().copied();
        std::iter::successors(Some(whole), first_part).any(|it| it == first)
    }
}
