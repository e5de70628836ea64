//! The syntax of an assembler, apart from its instructions.

use burg_ir::Type;

/// The directives and spellings of an assembler. Start from [`Assembly::ELF`] and change what differs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// Lines that open each file, and more that follow unless the code is position-independent.
    pub header: &'static str,
    /// See [`header`](Self::header).
    pub absolute_header: &'static str,
    /// What starts a comment.
    pub comment: &'static str,
    /// What stands before the name of each of the program's symbols.
    pub symbol_prefix: &'static str,
    /// What stands before a label that stays out of the object file.
    pub local_prefix: &'static str,
    /// The alignment of functions in bytes: the least, and the one that is fastest.
    pub function_align: (u32, u32),
    /// Lines that go before and after inline assembly.
    pub around_inline: (&'static str, &'static str),
    /// Whether inline assembly may offer `{this|that}` for several dialects.
    pub has_dialects: bool,
    /// What stands before a constant operand of inline assembly.
    pub immediate_prefix: &'static str,
    /// The letters of inline assembly's constraints, each with a class or register that it allows.
    pub constraints: &'static [(char, &'static str)],
    /// The letters that make inline assembly spell a register as for another type, as in `%b0`.
    pub modifiers: &'static [(char, Type)],
    /// What inline assembly may name as clobbered, besides registers, `memory` and `cc`.
    pub other_clobbers: &'static [&'static str],
}

impl Assembly {
    /// GNU as, for ELF objects.
    pub const ELF: Self = Self {
        header: "",
        absolute_header: "",
        comment: "#",
        symbol_prefix: "",
        local_prefix: ".L",
        function_align: (4, 4),
        around_inline: ("", ""),
        has_dialects: false,
        immediate_prefix: "",
        constraints: &[],
        modifiers: &[],
        other_clobbers: &[],
    };

    pub(crate) fn ignores_clobber(&self, name: &str) -> bool {
        ["memory", "cc"]
            .iter()
            .chain(self.other_clobbers)
            .any(|&known| known == name)
    }
}
