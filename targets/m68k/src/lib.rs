//! The `m68k` target of burgcc: a Motorola 68020 with a 68881, under Linux.

mod abi;
mod asm;
mod frame;
mod machine;
mod rounding;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{BitFieldStyle, CInt, DataLayout, Endian, Type};
use burg_codegen::{Assembly, CallCounter, Dwarf, Frame, Machine, Target, Toolchain};

/// The target.
pub static M68K: &dyn Target = &M68k;

struct M68k;

impl Target for M68k {
    fn name(&self) -> &'static str {
        "m68k"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ilp32(Endian::Big);
        (layout.max_align, layout.biggest_align) = (2, 2);
        (layout.long_double, layout.motorola_f80) = (Type::F80, true);
        (layout.wchar, layout.bit_fields) = (CInt::Long, BitFieldStyle::Sized);
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        &["__m68k__", "__mc68000__", "__mc68020__", "__HAVE_68881__"]
    }

    fn machine(&self) -> &'static Machine {
        &machine::M68020
    }

    fn convention(&self) -> &dyn Convention {
        &abi::Linux
    }

    fn frame(&self) -> &dyn Frame {
        &frame::Movem
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.comment = "|";
        assembly.function_align = 2;
        assembly.routines = rounding::ROUTINES;
        asm::describe(&mut assembly);
        assembly
    }

    fn dwarf(&self) -> Option<Dwarf> {
        Some(frame::DWARF)
    }

    fn call_counter(&self) -> Option<CallCounter> {
        Some(CallCounter::Searching("_mcount"))
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("m68k-linux-gnu", "/lib/ld.so.1")
            .assembler_flags(&["-m68020", "-m68881"])
            .emulator("qemu-m68k")
            .install("apt install binutils-m68k-linux-gnu libc6-dev-m68k-cross qemu-user")
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        match flag {
            "-m68020" | "-mcpu=68020" | "-march=68020" | "-m68881" | "-mhard-float" => Some(M68K),
            _ => None,
        }
    }

    fn unaligned_access(&self) -> bool {
        true
    }
}
