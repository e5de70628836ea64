//! The PDP-11 target of burgcc: a bare PDP-11/70 with its floating-point unit, and the 56 KB that
//! it addresses without memory management.

mod abi;
mod board;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Assembly, CopiedRegister, Frame, Interrupts, Machine, Target, Toolchain};

/// The target.
pub static PDP11: &dyn Target = &Pdp11;

const NUMBERED: &str = "r0 r1 r2 r3 r4 r5 sp";
const READ_ONLY: &[CopiedRegister] = &[CopiedRegister::new("sp", "", "mov sp,{}")];

struct Pdp11;

impl Target for Pdp11 {
    fn name(&self) -> &'static str {
        "pdp11"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ip16(Endian::Little, Type::I8);
        layout.dec_floats = true;
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        &["__pdp11__", "__pdp11"]
    }

    fn machine(&self) -> &'static Machine {
        &machine::PDP11
    }

    fn convention(&self) -> &dyn Convention {
        &abi::UNIX
    }

    fn frame(&self) -> &dyn Frame {
        &frame::Pushing
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::FLAT;
        assembly.string = Some(".ascii");
        assembly.function_align = 2;
        assembly.immediate_prefix = "$";
        assembly.constraints = &[('f', "freg"), ('a', "freg"), ('d', "odd")];
        // `div`, `mul` and `ashc` have the high word in the even register.
        assembly.pairs = &[('r', "r0 r1  r2 r3  r4 r5")];
        assembly.pairs_start_high = true;
        assembly.constant_constraints = &[
            ('I', |n| n & 0xffff == 0),
            ('J', |n| n & !0xffff == 0),
            ('L', |n| n == 1),
            ('M', |n| n == -1),
            ('N', |n| n == 0),
            ('O', |n| (-3..=3).contains(&n)),
        ];
        assembly.memory_constraints = &["Q", "R"];
        assembly.copied_registers = READ_ONLY;
        assembly.register_numbers = &[("", NUMBERED), ("r", NUMBERED), ("fr", "ac0 ac1 ac2 ac3")];
        assembly
    }

    fn interrupts(&self) -> Option<Interrupts> {
        Some(frame::INTERRUPTS)
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::bare(&board::Pdp1170, include_str!("start.s"))
            .memory(board::MEMORY)
            .tools(&[board::ASSEMBLER, board::LINKER])
            .emulator("pdp11")
            .install("apt install simh, and run tests/build-binutils pdp11 in burgcc's sources")
    }
}
