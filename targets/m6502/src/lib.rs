//! The 6502 target of burgcc: a bare NMOS 6502 with RAM throughout, as sim65 has it.

mod abi;
mod board;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Assembly, Frame, Interrupts, Machine, Memory, Target, Toolchain};

/// The target.
pub static M6502: &dyn Target = &Mos6502;

/// sim65's services and the vectors lie above it.
const MEMORY: Memory = Memory::ram(0x200, 0xfdf0)
    .reserved(0x200)
    .stack(256)
    .areas(&[(".zeropage", 58, 198), (".vectors", 0xfffa, 6)])
    .copy("\tLcopy {start},{end},{from}")
    .zero("\tLzero {start},{end}");

/// The routines that the description calls.
macro_rules! routines {
    ($($name:literal)*) => {
        &[$((concat!("L", $name), include_str!(concat!("routines/", $name, ".s")))),*]
    };
}

struct Mos6502;

impl Target for Mos6502 {
    fn name(&self) -> &'static str {
        "6502"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ip16(Endian::Little, Type::I8);
        (layout.max_align, layout.biggest_align) = (1, 1);
        layout.char_signed = false;
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        &["__6502__"]
    }

    fn machine(&self) -> &'static Machine {
        &machine::M6502
    }

    fn convention(&self) -> &dyn Convention {
        &abi::ZeroPage
    }

    fn frame(&self) -> &dyn Frame {
        &frame::STACK
    }

    fn interrupts(&self) -> Option<Interrupts> {
        Some(frame::INTERRUPTS)
    }

    fn unaligned_access(&self) -> bool {
        true
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::FLAT;
        assembly.comment = ";";
        assembly.routines = routines!["mul8" "mul16" "mul32" "udiv8" "div16" "udiv16"];
        assembly.integers = [".byte", ".word", ".dword", ".error"];
        (assembly.space, assembly.align) = (".res {}", "Lalign {}");
        (assembly.origin, assembly.immediate_prefix) = (Some(".org {}"), "#");
        assembly.constraints = &[('r', "zp"), ('a', "a"), ('x', "x"), ('y', "y")];
        assembly
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::bare(&board::Sim65, include_str!("start.s"))
            .memory(MEMORY)
            .tools(&["ca65", "ld65"])
            .emulator("sim65")
            .install("apt install cc65")
    }
}
