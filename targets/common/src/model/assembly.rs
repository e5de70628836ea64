//! The syntax of an assembler, apart from its instructions.

use burg_ir::Type;

use super::{CodeAddress, ConstantTest, CopiedRegister, Modifier};

/// What an assembler's output can say about the things in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObjectFormat {
    /// Any sections, and the type, size and visibility of each symbol.
    Elf,
    /// One image of a whole program: no sections, and nothing about a symbol but its label.
    Flat,
}

/// The directives and spellings of an assembler. Start from [`Assembly::ELF`] or
/// [`Assembly::FLAT`] and change what differs.
///
/// Every assembler must take `name:` for a label, `name = other` for an alias, decimal and `0x`
/// numbers, and sums such as `name+4`. A *directive* here has no indent and no line end; *lines*
/// have both.
///
/// ```
/// # use burg_codegen::Assembly;
/// // The customasm assembler, for a machine whose bytes have 16 bits.
/// let mut assembly = Assembly::FLAT;
/// assembly.comment = ";";
/// assembly.integers = ["#d8", "#d16", "#d32", "#d64"];
/// assembly.space = "#res {}";
/// assembly.align = "#align {} * 16";
/// assembly.footer = "___burg_heap_start:\n";
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// What the assembler makes. Only ELF has named sections and debugging information, and
    /// only ELF has constructors outside a whole program.
    pub format: ObjectFormat,
    /// Lines that open each file.
    pub header: &'static str,
    /// Lines that follow the header unless the code is position-independent.
    pub absolute_header: &'static str,
    /// What follows the mnemonic of a branch whose delay slot is to run only if it is taken.
    pub annul: Option<&'static str>,
    /// Lines that close each file.
    pub footer: &'static str,
    /// Routines that templates call, each with its label and its lines. A file gets those that its
    /// code names. One may name those that follow it here. Its `.cfi_` directives are left out of a
    /// file without unwind tables.
    pub routines: &'static [(&'static str, &'static str)],
    /// The directives for a list of integers of 8, 16, 32 and 64 bits, at any alignment.
    pub integers: [&'static str; 4],
    /// The directive for a string of octets with C's octal escapes, if there is one. It must add no
    /// final zero.
    pub string: Option<&'static str>,
    /// The directive for `{}` bytes of zeros.
    pub space: &'static str,
    /// The directive that goes on to a multiple of `{}` bytes.
    pub align: &'static str,
    /// For a whole program: the directive that gives its first byte the address `{}`, and adds
    /// nothing to the image. Without one, the driver reaches an address with [`space`](Self::space).
    pub origin: Option<&'static str>,
    /// What starts a comment.
    pub comment: &'static str,
    /// What stands before the name of each of the program's symbols.
    pub symbol_prefix: &'static str,
    /// What stands before a label that stays out of the object file.
    pub local_prefix: &'static str,
    /// How to spell a pointer to code.
    pub code_address: CodeAddress,
    /// The alignment in bytes that every function needs.
    pub function_align: u32,
    /// A greater one that makes calls faster, for code that is optimized for speed.
    pub fast_function_align: u32,
    /// The directive for the top of a short and busy loop in such code, if aligning makes it
    /// faster. It must pad with instructions that do nothing. The `reach` of branches does not
    /// count that padding, so this suits an assembler that lengthens them itself.
    pub loop_align: Option<&'static str>,
    /// Lines that go before inline assembly.
    pub before_inline: &'static str,
    /// Lines that go after it.
    pub after_inline: &'static str,
    /// Whether inline assembly may offer `{this|that}` for several dialects.
    pub has_dialects: bool,
    /// What stands before a constant operand of inline assembly.
    pub immediate_prefix: &'static str,
    /// The letters of inline assembly's constraints, each with the names of the classes or
    /// registers that it allows, between spaces. A letter may come several times.
    pub constraints: &'static [(char, &'static str)],
    /// The letters that allow a value of two words, each with the registers of its pairs, two by two.
    pub pairs: &'static [(char, &'static str)],
    /// Whether the first register of a pair has the more significant word.
    pub pairs_start_high: bool,
    /// The class that `r` means for a byte, if only some registers have a name for one.
    pub byte_class: Option<&'static str>,
    /// The letters that allow a constant.
    pub constant_constraints: &'static [(char, ConstantTest)],
    /// The constraints besides `m` that allow memory whose address is in a register.
    pub memory_constraints: &'static [&'static str],
    /// The letters that make inline assembly spell a register as for another type, as in `%b0`.
    pub modifiers: &'static [(char, Type)],
    /// The letters of its other modifiers, besides `a`, `c` and `n`.
    pub other_modifiers: &'static [(char, Modifier)],
    /// The marks that stand for some text after a `%`, and take no operand.
    pub punctuation: &'static [(char, &'static str)],
    /// The prefixes that make a number a register's name, each with the registers from 0 on.
    pub register_numbers: &'static [(&'static str, &'static str)],
    /// Further names, each with the register that it stands for.
    pub register_aliases: &'static [(&'static str, &'static str)],
    /// Names that only a clobber may have, each with the register that it is a part of.
    pub register_parts: &'static [(&'static str, &'static str)],
    /// The registers that an operand may have though the allocator cannot give them.
    pub copied_registers: &'static [CopiedRegister],
    /// What inline assembly may name as clobbered, besides registers, `memory` and `cc`.
    pub other_clobbers: &'static [&'static str],
}

impl Assembly {
    /// GNU as, for ELF objects.
    pub const ELF: Self = Self {
        format: ObjectFormat::Elf,
        header: "",
        absolute_header: "",
        annul: None,
        footer: "",
        routines: &[],
        integers: [".byte", ".2byte", ".4byte", ".8byte"],
        string: Some(".ascii"),
        space: ".space {}",
        align: ".balign {}",
        origin: None,
        comment: "#",
        symbol_prefix: "",
        local_prefix: ".L",
        code_address: CodeAddress::PLAIN,
        function_align: 4,
        fast_function_align: 1,
        loop_align: None,
        before_inline: "",
        after_inline: "",
        has_dialects: false,
        immediate_prefix: "",
        constraints: &[],
        pairs: &[],
        pairs_start_high: false,
        byte_class: None,
        constant_constraints: &[],
        memory_constraints: &[],
        modifiers: &[],
        other_modifiers: &[],
        punctuation: &[],
        register_numbers: &[],
        register_aliases: &[],
        register_parts: &[],
        copied_registers: &[],
        other_clobbers: &[],
    };

    /// A simple assembler of whole programs. Every name is letters, digits and underscores: the
    /// program's own start with `_`, so that none is taken for a register, and all others with `L`.
    pub const FLAT: Self = Self {
        format: ObjectFormat::Flat,
        string: None,
        symbol_prefix: "_",
        local_prefix: "L",
        function_align: 1,
        ..Self::ELF
    };

    pub(crate) fn is_elf(&self) -> bool {
        self.format == ObjectFormat::Elf
    }

    /// Starts a line of integers of the type.
    pub(crate) fn begin_integers(&self, ty: Type, out: &mut String) {
        let directive = self.integers[(ty.bits() / 8).ilog2().min(3) as usize];
        out.extend(["\t", directive, " "]);
    }

    pub(crate) fn write_space(&self, bytes: u64, out: &mut String) {
        if bytes > 0 {
            write_counted(self.space, bytes, out);
        }
    }

    pub(crate) fn write_align(&self, bytes: u32, out: &mut String) {
        if bytes > 1 {
            write_counted(self.align, bytes.into(), out);
        }
    }

    pub(crate) fn modifier(&self, letter: char) -> Option<Modifier> {
        let row = self.other_modifiers.iter().find(|row| row.0 == letter);
        row.map(|&(_, modifier)| modifier)
    }

    pub(crate) fn ignores_clobber(&self, name: &str) -> bool {
        ["memory", "cc"]
            .iter()
            .chain(self.other_clobbers)
            .any(|known| known.trim_start_matches(['%', '$']) == name)
    }
}

fn write_counted(directive: &str, count: u64, out: &mut String) {
    let (before, after) = directive.split_once("{}").unwrap_or((directive, ""));
    out.extend(["\t", before]);
    super::names::number(out, count as i64);
    out.extend([after, "\n"]);
}
