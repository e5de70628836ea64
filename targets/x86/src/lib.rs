//! The x86-64 and i386 targets of burgcc: Linux with the System V ABI.

mod abi;
mod asm;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{CInt, DataLayout, Endian, Type, VaList};
use burg_codegen::{Assembly, CallCounter, CodeModel, Dwarf, Frame, Machine, Target, Toolchain};

/// The 64-bit target.
pub static X86_64: &dyn Target = &X86::Bits64;
/// The 32-bit target. It needs SSE2.
pub static I386: &dyn Target = &X86::Bits32;

#[derive(Clone, Copy, PartialEq)]
enum X86 {
    Bits64,
    Bits32,
}

impl X86 {
    fn either<T>(self, wide: T, narrow: T) -> T {
        if self == X86::Bits64 { wide } else { narrow }
    }
}

impl Target for X86 {
    fn name(&self) -> &'static str {
        self.either("x86_64", "i386")
    }

    fn layout(&self) -> DataLayout {
        let (mut wide, mut narrow) = (
            DataLayout::lp64(Endian::Little),
            DataLayout::ilp32(Endian::Little),
        );
        (wide.long_double, wide.va_list) = (Type::F80, VaList::record(3));
        (narrow.long_double, narrow.wchar) = (Type::F80, CInt::Long);
        (narrow.max_align, narrow.biggest_align) = (4, 16);
        self.either(wide, narrow)
    }

    fn macros(&self) -> &'static [&'static str] {
        const PAUSE: &str = r#"__builtin_ia32_pause()=__extension__({ __asm__("pause"); })"#;
        self.either(
            &["__x86_64__", "__x86_64", "__amd64__", "__amd64", PAUSE],
            &[
                "__i386__",
                "__i386",
                "__i686__",
                "__ILP32__",
                "_ILP32",
                PAUSE,
            ],
        )
    }

    fn machine(&self) -> &'static Machine {
        self.either(&machine::X86_64, &machine::I386)
    }

    fn convention(&self) -> &dyn Convention {
        self.either::<&dyn Convention>(&abi::SysV64, &abi::I386)
    }

    fn frame(&self) -> &dyn Frame {
        self.either(&frame::Pushing(8), &frame::Pushing(4))
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.function_align = 1;
        assembly.fast_function_align = 16;
        assembly.loop_align = Some(".p2align 4,,10");
        asm::describe(*self, &mut assembly);
        assembly
    }

    fn dwarf(&self) -> Option<Dwarf> {
        Some(self.either(frame::DWARF_64, frame::DWARF_32))
    }

    fn always_unwinds(&self) -> bool {
        true
    }

    fn call_counter(&self) -> Option<CallCounter> {
        Some(CallCounter::Searching("mcount"))
    }

    fn toolchain(&self) -> Toolchain {
        match self {
            X86::Bits64 => Toolchain::linux("x86_64-linux-gnu", "/lib64/ld-linux-x86-64.so.2")
                .assembler_flags(&["--64"])
                .linker_flags(&["-m", "elf_x86_64"])
                .hosts(&["x86_64"])
                .emulator("qemu-x86_64")
                .install("apt install binutils libc6-dev"),
            X86::Bits32 => Toolchain::linux("i686-linux-gnu", "/lib/ld-linux.so.2")
                .multiarch("i386-linux-gnu")
                .assembler_flags(&["--32"])
                .linker_flags(&["-m", "elf_i386"])
                .hosts(&["x86", "x86_64"])
                .emulator("qemu-i386")
                .install("apt install binutils-i686-linux-gnu libc6-dev-i386-cross"),
        }
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        match flag {
            "-m64" => Some(X86_64),
            "-m32" => Some(I386),
            "-msse"
            | "-msse2"
            | "-mfpmath=sse"
            | "-march=x86-64"
            | "-march=x86-64-v2"
            | "-march=x86-64-v3"
            | "-march=x86-64-v4"
            | "-mcmodel=small"
            | "-mno-avx"
            | "-mno-avx2"
            | "-mno-red-zone"
            | "-momit-leaf-frame-pointer"
            | "-mno-omit-leaf-frame-pointer" => Some(self.either(X86_64, I386)),
            _ => None,
        }
    }

    /// Debian's gcc links position-independent executables, and our objects must suit it.
    fn code_model(&self) -> CodeModel {
        self.either(CodeModel::Pie, CodeModel::Absolute)
    }

    fn unaligned_access(&self) -> bool {
        true
    }
}
