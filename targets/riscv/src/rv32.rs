//! Bare RV32I and RV32E in machine mode, with the extensions that `-march=` names.

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Assembly, Dwarf, Frame, Interrupts, Machine, Target, Toolchain};

use crate::machine::*;
use crate::{abi, asm, board, frame};

/// What one value of `-march=` selects.
struct Form {
    /// The letters after `rv32`.
    letters: &'static str,
    machine: &'static Machine,
    assembler_flags: &'static [&'static str],
    macros: &'static [&'static str],
}

macro_rules! form {
    ($machine:ident, $abi:literal, $($letter:literal)*, $($name:literal)*) => {
        Form {
            letters: concat!($($letter),*),
            machine: &$machine,
            assembler_flags: &[concat!("-march=rv32", $($letter,)* "_zicsr_zifencei"), concat!("-mabi=", $abi)],
            macros: &[
                "__ELF__", "__riscv", "__riscv_xlen=32", "__riscv_float_abi_soft", "__riscv_cmodel_medlow",
                $(concat!("__riscv_", $letter),)* $(concat!("__riscv_", $name),)*
            ],
        }
    };
}

#[rustfmt::skip]
static FORMS: [Form; 10] = [
    form!(RV32IM,  "ilp32",  "i" "m" "c",     "mul" "div" "muldiv" "compressed"),
    form!(RV32IM,  "ilp32",  "i" "m",         "mul" "div" "muldiv"),
    form!(RV32IMA, "ilp32",  "i" "m" "a" "c", "mul" "div" "muldiv" "atomic" "compressed"),
    form!(RV32IMA, "ilp32",  "i" "m" "a",     "mul" "div" "muldiv" "atomic"),
    form!(RV32I,   "ilp32",  "i" "c",         "compressed"),
    form!(RV32I,   "ilp32",  "i",             ),
    form!(RV32EM,  "ilp32e", "e" "m" "c",     "32e" "abi_rve" "mul" "div" "muldiv" "compressed"),
    form!(RV32EM,  "ilp32e", "e" "m",         "32e" "abi_rve" "mul" "div" "muldiv"),
    form!(RV32E,   "ilp32e", "e" "c",         "32e" "abi_rve" "compressed"),
    form!(RV32E,   "ilp32e", "e",             "32e" "abi_rve"),
];

/// The letters in a value of `-march`, without versions and the extensions that change nothing.
fn letters(arch: &str) -> Option<String> {
    let mut letters = String::new();
    for part in arch.strip_prefix("rv32")?.split('_') {
        let pieces = part.split(|c: char| c.is_ascii_digit());
        match &*String::from_iter(pieces.filter(|&piece| piece != "p")) {
            "zicsr" | "zifencei" => {}
            "zmmul" if letters.contains('m') => {}
            name => letters += name,
        }
    }
    Some(letters)
}

/// What the flags have asked for. The first form that fits is the one in force.
#[derive(Clone, Copy)]
pub(crate) struct Riscv32 {
    arch: Option<&'static str>,
    /// The letter of the base that the ABI needs.
    base: Option<char>,
}

pub(crate) static DEFAULT: Riscv32 = Riscv32 {
    arch: None,
    base: None,
};

impl Riscv32 {
    fn fits(&self, form: &Form) -> bool {
        self.arch.is_none_or(|arch| form.letters == arch)
            && self.base.is_none_or(|base| form.letters.starts_with(base))
    }

    fn form(&self) -> &'static Form {
        let form = FORMS.iter().find(|form| self.fits(form));
        form.expect("a variant is made only if some form fits")
    }

    fn has(&self, letter: char) -> bool {
        self.form().letters.contains(letter)
    }
}

impl Target for Riscv32 {
    fn name(&self) -> &'static str {
        "riscv32"
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        let mut variant = *self;
        match flag.split_once('=').unwrap_or((flag, "")) {
            ("-march", name) => {
                let letters = letters(name)?;
                variant.arch = Some(FORMS.iter().find(|form| form.letters == letters)?.letters);
            }
            ("-mabi", "ilp32") => variant.base = Some('i'),
            ("-mabi", "ilp32e") => variant.base = Some('e'),
            // In 32 bits both models reach every address.
            ("-mcmodel", "medlow" | "medany") | ("-mstrict-align" | "-mno-save-restore", "") => {}
            // These only choose among translations.
            ("-msmall-data-limit", _) | ("-msave-restore" | "-mrelax", "") => {}
            _ => return None,
        }
        let exists = FORMS.iter().any(|form| variant.fits(form));
        exists.then(|| &*Box::leak(Box::new(variant)) as _)
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ilp32(Endian::Little);
        (layout.char_signed, layout.long_double) = (false, Type::F128);
        (layout.max_align, layout.biggest_align) = (16, 16);
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        self.form().macros
    }

    fn machine(&self) -> &'static Machine {
        self.form().machine
    }

    fn convention(&self) -> &dyn Convention {
        if self.has('e') {
            &abi::ILP32E
        } else {
            &abi::ILP32
        }
    }

    fn frame(&self) -> &dyn Frame {
        &frame::STACK_32
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.function_align = if self.has('c') { 2 } else { 4 };
        asm::describe_32(&mut assembly, self.has('e'));
        assembly
    }

    fn dwarf(&self) -> Option<Dwarf> {
        Some(frame::DWARF_32)
    }

    fn interrupts(&self) -> Option<Interrupts> {
        Some(frame::INTERRUPTS)
    }

    fn toolchain(&self) -> Toolchain {
        board::tools(self.has('e')).assembler_flags(self.form().assembler_flags)
    }
}
