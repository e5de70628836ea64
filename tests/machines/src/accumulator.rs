//! A lone accumulator. Every other operand is in memory, and so is every pointer that is followed.

mod machine;
mod processor;

use burg_codegen::abi::Rules;
use burg_codegen::ir::Type;
use burg_codegen::{Link, Stack};

use self::machine::{A, ACCUMULATOR, FP, SP};
use crate::Port;

/// The first word of the arguments and a result of one word travel in the accumulator. A function
/// that is never active twice has its variables at fixed addresses.
pub static PORT: Port = Port {
    name: "accumulator",
    machine: &ACCUMULATOR,
    convention: Rules::new(Type::I16, 2)
        .arguments(&[A])
        .reserves(2)
        .results(&[A]),
    stack: Stack::new(SP, FP, Link::Pushed).static_frames(),
    board: &processor::PROCESSOR,
    startup: include_str!("accumulator/start.asm"),
};
