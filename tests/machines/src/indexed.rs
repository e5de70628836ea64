//! Two 8-bit accumulators that make a 16-bit one, and index registers without halves, as on the 6809.

mod machine;
mod processor;

use burg_codegen::abi::Rules;
use burg_codegen::ir::Type;
use burg_codegen::{Link, Stack};

use self::machine::{B_A, INDEXED, S, U, X, Y};
use crate::Port;

/// The first word of the arguments travels in D, and a result in D and X.
pub static PORT: Port = Port {
    name: "indexed",
    machine: &INDEXED,
    convention: Rules::new(Type::I16, 2)
        .arguments(&[B_A])
        .reserves(2)
        .results(&[B_A, X])
        .preserves(&[Y, U]),
    stack: Stack::new(S, U, Link::Pushed),
    board: &processor::PROCESSOR,
    startup: include_str!("indexed/start.asm"),
};
