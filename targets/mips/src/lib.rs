//! The MIPS targets of burgcc: MIPS32 release 2 on Linux with the o32 ABI, in both byte orders.

mod abi;
mod asm;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::float::Nans;
use burg_codegen::ir::{DataLayout, Endian};
use burg_codegen::{Assembly, CallCounter, Dwarf, Frame, Machine, Target, Toolchain};

/// The big-endian target.
pub static MIPS: &dyn Target = &Mips(Endian::Big);
/// The little-endian target.
pub static MIPSEL: &dyn Target = &Mips(Endian::Little);

struct Mips(Endian);

impl Mips {
    fn either<T>(&self, big: T, little: T) -> T {
        if self.0 == Endian::Big { big } else { little }
    }
}

/// The macros of both byte orders, and these.
macro_rules! macros {
    ($($own:literal),*) => {
        &[
            "__mips__", "__mips=32", "__mips_isa_rev=2", "__mips_hard_float", "__mips_fpr=0",
            "__mips_abicalls", "_ABIO32=1", "_MIPS_SIM=_ABIO32", "_MIPS_SZINT=32",
            "_MIPS_SZLONG=32", "_MIPS_SZPTR=32", "_MIPS_FPSET=16", "_MIPS_SPFPSET=16", $($own),*
        ]
    };
}

impl Target for Mips {
    fn name(&self) -> &'static str {
        self.either("mips", "mipsel")
    }

    fn layout(&self) -> DataLayout {
        DataLayout::ilp32(self.0)
    }

    fn nans(&self) -> Nans {
        Nans::Legacy
    }

    fn macros(&self) -> &'static [&'static str] {
        self.either(
            macros!["__MIPSEB__", "__MIPSEB", "_MIPSEB"],
            macros!["__MIPSEL__", "__MIPSEL", "_MIPSEL"],
        )
    }

    fn machine(&self) -> &'static Machine {
        &machine::MIPS32
    }

    fn convention(&self) -> &dyn Convention {
        &abi::O32
    }

    fn frame(&self) -> &dyn Frame {
        &frame::O32
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.header = "\t.abicalls\n\t.set noreorder\n\t.set nomacro\n\t.set noat\n";
        assembly.absolute_header = "\t.option pic0\n";
        asm::describe(self.0, &mut assembly);
        assembly
    }

    fn dwarf(&self) -> Option<Dwarf> {
        Some(self.either(frame::DWARF_BIG, frame::DWARF_LITTLE))
    }

    /// `_mcount` takes the function's return address in `$at`, puts it back in `$ra`, and pops two words.
    fn call_counter(&self) -> Option<CallCounter> {
        Some(CallCounter::BeforePrologue(concat!(
            "\tmove $at,$ra\n\tbal 1f\n\tnop\n",
            "1:\tlui $gp,%hi(_gp_disp)\n\taddiu $gp,$gp,%lo(_gp_disp)\n\taddu $gp,$gp,$ra\n",
            "\tlw $t9,%got_disp(_mcount)($gp)\n\tjalr $t9\n\taddiu $sp,$sp,-8\n",
        )))
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::linux(
            self.either("mips-linux-gnu", "mipsel-linux-gnu"),
            "/lib/ld.so.1",
        )
        .assembler_flags(&["-mips32r2", "-mabi=32", "-mfpxx", "-mno-odd-spreg", "-KPIC"])
        .emulator(self.either("qemu-mips", "qemu-mipsel"))
        .install(self.either(
            "apt install binutils-mips-linux-gnu libc6-dev-mips-cross qemu-user",
            "apt install binutils-mipsel-linux-gnu libc6-dev-mipsel-cross qemu-user",
        ))
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        ["-mabi=32", "-mips32r2", "-mfpxx", "-mhard-float"]
            .contains(&flag)
            .then(|| self.either(MIPS, MIPSEL))
    }
}
