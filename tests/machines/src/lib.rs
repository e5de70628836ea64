//! Three ports with the fewest registers that a machine can have, written with the public API alone.
//! They share an assembler and a simulator. Each machine has 65,536 bytes of data and, apart from
//! them, room for as many instructions.

mod accumulator;
mod assembler;
mod indexed;
mod simulator;
mod stack;

use burg_codegen::abi::{Convention, Rules};
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Assembly, Board, Frame, Machine, Stack, Target, Toolchain};

/// The targets `accumulator`, `stack` and `indexed`.
pub static TARGETS: &[&dyn Target] = &[&accumulator::PORT, &stack::PORT, &indexed::PORT];

struct Port {
    name: &'static str,
    machine: &'static Machine,
    convention: Rules,
    stack: Stack,
    board: &'static dyn Board,
    startup: &'static str,
}

impl Target for Port {
    fn name(&self) -> &'static str {
        self.name
    }

    fn layout(&self) -> DataLayout {
        DataLayout::ip16(Endian::Little, Type::I8)
    }

    fn machine(&self) -> &'static Machine {
        self.machine
    }

    fn convention(&self) -> &dyn Convention {
        &self.convention
    }

    fn frame(&self) -> &dyn Frame {
        &self.stack
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::FLAT;
        assembly.comment = ";";
        assembly.footer = "___burg_heap_start:\n";
        assembly
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::bare(self.board, self.startup)
    }
}
