//! A burgcc target for a bare machine with GNU binutils: RISC-V (RV32IM), simulated by QEMU.
//!
//! For another processor, change these in turn:
//!
//! 1. In this file, `toolchain` and `layout`. `--list-targets` then finds your tools.
//! 2. `machine.rs`: delete all but `name` and `registers`, and the build lists what to write.
//! 3. `frame.rs` and `abi.rs`, which name the registers that have a role.
//! 4. `start.s` and `board.rs`: how a program starts, prints and stops in your simulator.
//!
//! `cargo test` then checks each instruction, and `README.md` says how to run the other tests.

mod abi;
mod board;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Frame, Machine, Target, Toolchain};

/// The target.
pub static TARGET: &dyn Target = &Cpu;

struct Cpu;

impl Target for Cpu {
    fn name(&self) -> &'static str {
        "toy"
    }

    /// The tools are `TRIPLE-as`, `TRIPLE-ar` and `TRIPLE-ld`. `--no-relax` keeps the linker from
    /// using `gp`. For a real board add `.memory(Memory::ram(..).rom(..))`, set the stack pointer to
    /// `__stack` in `start.s`, and delete the free memory there.
    fn toolchain(&self) -> Toolchain {
        Toolchain::bare(&board::Simulated, include_str!("start.s"))
            .binutils("riscv64-linux-gnu")
            .assembler_flags(&["-march=rv32im", "-mabi=ilp32"])
            .linker_flags(&["-m", "elf32lriscv", "--no-relax"])
            .emulator(board::SIMULATOR)
            .install("apt install binutils-riscv64-linux-gnu qemu-user")
    }

    /// A 16-bit processor starts from `DataLayout::ip16`, and a 64-bit one from `lp64`.
    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ilp32(Endian::Little);
        layout.char_signed = false;
        layout.long_double = Type::F128;
        layout.biggest_align = 16;
        layout.max_align = 16;
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        &["__toy__"]
    }

    fn machine(&self) -> &'static Machine {
        &machine::CPU
    }

    fn convention(&self) -> &dyn Convention {
        &abi::Ilp32
    }

    fn frame(&self) -> &dyn Frame {
        &frame::STACK
    }
}
