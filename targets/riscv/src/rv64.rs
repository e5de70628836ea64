//! RV64GC on Linux, with the LP64D ABI.

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian};
use burg_codegen::{Assembly, CallCounter, CodeModel, Dwarf, Frame, Machine, Target, Toolchain};

use crate::{RISCV64, abi, asm, frame, machine};

pub(crate) struct Riscv64;

impl Target for Riscv64 {
    fn name(&self) -> &'static str {
        "riscv64"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::lp64(Endian::Little);
        layout.char_signed = false;
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        &[
            "__riscv",
            "__riscv_xlen=64",
            "__riscv_flen=64",
            "__riscv_float_abi_double",
            "__riscv_mul",
            "__riscv_div",
            "__riscv_muldiv",
            "__riscv_atomic",
            "__riscv_fdiv",
            "__riscv_fsqrt",
            "__riscv_compressed",
            "__riscv_cmodel_medany",
        ]
    }

    fn machine(&self) -> &'static Machine {
        &machine::RV64
    }

    fn convention(&self) -> &dyn Convention {
        &abi::LP64D
    }

    fn frame(&self) -> &dyn Frame {
        &frame::STACK_64
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.function_align = 2;
        asm::describe_64(&mut assembly);
        assembly
    }

    fn dwarf(&self) -> Option<Dwarf> {
        Some(frame::DWARF_64)
    }

    fn call_counter(&self) -> Option<CallCounter> {
        Some(CallCounter::GivenReturnAddress("_mcount"))
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("riscv64-linux-gnu", "/lib/ld-linux-riscv64-lp64d.so.1")
            .assembler_flags(&["-march=rv64gc", "-mabi=lp64d"])
            .pic_assembler_flags(&["-fpic"])
            .hosts(&["riscv64"])
            .emulator("qemu-riscv64")
            .install("apt install binutils-riscv64-linux-gnu libc6-dev-riscv64-cross qemu-user")
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        let known = ["-march=rv64gc", "-mabi=lp64d", "-mcmodel=medany"];
        known.contains(&flag).then_some(RISCV64)
    }

    /// Addresses are relative to the program counter in any case.
    fn code_model(&self) -> CodeModel {
        CodeModel::Pie
    }
}
