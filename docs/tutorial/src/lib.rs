//! A burgcc target for a home-made CPU: 16 bits, addressed by words, with eight registers and no
//! multiplication, division or floats.

mod board;
mod machine;
mod simulator;

use burg_codegen::abi::{Convention, Rules};
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Assembly, Frame, Link, Machine, Memory, Stack, Target, Toolchain};

use crate::machine::{BASIC, R0, R1, R2, R3, R4, R5, R6, SP, WITH_MUL};

/// The CPU as first built. `-mmul` selects the one with a multiplier.
pub static TARGET: &dyn Target = &Cpu(&BASIC);
static TARGET_WITH_MUL: &dyn Target = &Cpu(&WITH_MUL);

/// Arguments are a list of words, of which the first three travel in registers. The caller leaves
/// room for those three on the stack, where a variadic function stores them to complete the list.
static CONVENTION: Rules = Rules::new(Type::I16, 1)
    .arguments(&[R0, R1, R2])
    .reserves(3)
    .results(&[R0, R1, R2, R3])
    .preserves(&[R4, R5, R6]);

/// `call` pushes the return address. r6 is the frame pointer of the few functions that need one.
static STACK: Stack = Stack::new(SP, R6, Link::Pushed);

struct Cpu(&'static Machine);

impl Target for Cpu {
    fn name(&self) -> &'static str {
        "toy"
    }

    fn macros(&self) -> &'static [&'static str] {
        &["__toy__"]
    }

    /// `char`, `short`, `int` and pointers are all one word.
    fn layout(&self) -> DataLayout {
        DataLayout::ip16(Endian::Little, Type::I16)
    }

    fn machine(&self) -> &'static Machine {
        self.0
    }

    fn convention(&self) -> &dyn Convention {
        &CONVENTION
    }

    fn frame(&self) -> &dyn Frame {
        &STACK
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::FLAT;
        assembly.comment = ";";
        assembly.integers = ["#d8", "#d16", "#d32", "#d64"];
        assembly.space = "#res {}";
        assembly.align = "#align {} * 16";
        assembly
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::bare(&board::Simulated, include_str!("start.asm"))
            .memory(Memory::ram(0, 0x10000))
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        (flag == "-mmul").then_some(TARGET_WITH_MUL)
    }
}
