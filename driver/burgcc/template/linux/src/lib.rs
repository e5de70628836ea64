//! A burgcc target for Linux: RISC-V (RV64GC) with the LP64D ABI.
//!
//! For another processor, change these in turn:
//!
//! 1. In this file, `toolchain`, `layout` and `macros`. `--list-targets` then finds your tools.
//! 2. `machine.rs`: delete all but `name` and `registers`, and the build lists what to write.
//! 3. `frame.rs` and `abi.rs`, which name the registers that have a role.
//!
//! `cargo test` then checks each instruction, and `README.md` says how to compare with GCC.

mod abi;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian};
use burg_codegen::{CallCounter, Dwarf, Frame, Machine, Target, Toolchain};

/// The target.
pub static TARGET: &dyn Target = &Cpu;

struct Cpu;

impl Target for Cpu {
    fn name(&self) -> &'static str {
        "toy"
    }

    /// The triple names the binutils, and the C library under `/usr`. The path is the dynamic
    /// linker's: `readelf -l` shows it in any program that GCC has linked.
    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("riscv64-linux-gnu", "/lib/ld-linux-riscv64-lp64d.so.1")
            .assembler_flags(&["-march=rv64gc", "-mabi=lp64d"])
            .emulator("qemu-riscv64")
            .install("apt install binutils-riscv64-linux-gnu libc6-dev-riscv64-cross qemu-user")
    }

    /// It must be the C library's. A 32-bit processor starts from `DataLayout::ilp32`.
    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::lp64(Endian::Little);
        layout.char_signed = false;
        layout
    }

    /// Those that the C library's headers test. `TRIPLE-gcc -dM -E - < /dev/null` lists GCC's.
    fn macros(&self) -> &'static [&'static str] {
        &[
            "__toy__",
            "__riscv",
            "__riscv_xlen=64",
            "__riscv_flen=64",
            "__riscv_float_abi_double",
        ]
    }

    fn machine(&self) -> &'static Machine {
        &machine::CPU
    }

    fn convention(&self) -> &dyn Convention {
        &abi::Lp64d
    }

    fn frame(&self) -> &dyn Frame {
        &frame::STACK
    }

    // The rest is optional: delete it until programs run.

    /// For `-g` and unwind tables.
    fn dwarf(&self) -> Option<Dwarf> {
        Some(frame::DWARF)
    }

    /// For `-pg`.
    fn call_counter(&self) -> Option<CallCounter> {
        Some(CallCounter::GivenReturnAddress("_mcount"))
    }
}
