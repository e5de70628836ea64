//! The SPARC target of burgcc: version 8 or 7, on Linux with the System V ABI.

mod abi;
mod asm;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Assembly, CallCounter, Dwarf, Frame, Machine, Target, Toolchain};

/// The target, for version 8. The flag `-mcpu=v7` selects version 7.
pub static SPARC: &dyn Target = &Sparc::V8;

enum Sparc {
    V8,
    V7,
}

impl Target for Sparc {
    fn name(&self) -> &'static str {
        "sparc"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ilp32(Endian::Big);
        layout.long_double = Type::F128;
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        let all = &[
            "__sparc_v8__",
            "__sparc__",
            "__sparc",
            "__LONG_DOUBLE_128__",
        ];
        match self {
            Sparc::V8 => all,
            Sparc::V7 => &all[1..],
        }
    }

    fn machine(&self) -> &'static Machine {
        match self {
            Sparc::V8 => &machine::V8,
            Sparc::V7 => &machine::V7,
        }
    }

    fn convention(&self) -> &dyn Convention {
        &abi::SystemV
    }

    fn frame(&self) -> &dyn Frame {
        &frame::Windows
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.annul = Some(",a");
        assembly.comment = "!";
        asm::describe(&mut assembly);
        assembly
    }

    fn dwarf(&self) -> Option<Dwarf> {
        Some(frame::DWARF)
    }

    fn call_counter(&self) -> Option<CallCounter> {
        Some(CallCounter::Searching("_mcount"))
    }

    /// The assembler marks an object as V8+ only if it has the `cas` of an atomic operation.
    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("sparc64-linux-gnu", "/lib/ld-linux.so.2")
            .multilib("32")
            .assembler_flags(&["-32", "-Av8plus"])
            .pic_assembler_flags(&["-K", "PIC"])
            .linker_flags(&["-m", "elf32_sparc"])
            .emulator("qemu-sparc32plus")
            .install(
                "apt install binutils-sparc64-linux-gnu libc6-dev-sparc-sparc64-cross qemu-user",
            )
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        match (flag, self) {
            ("-mcpu=v8", _) | ("-m32", Sparc::V8) => Some(&Sparc::V8),
            ("-mcpu=v7", _) | ("-m32", Sparc::V7) => Some(&Sparc::V7),
            _ => None,
        }
    }
}
