//! A pure stack machine. Instructions work on a stack of operands, and calls on a stack of return
//! addresses. Neither is in memory, where the only two registers point to frames.

mod machine;
mod processor;

use burg_codegen::abi::Rules;
use burg_codegen::ir::Type;
use burg_codegen::{Link, Stack};

use self::machine::{FP, SP, STACK};
use crate::Port;

/// Arguments travel in the frames, and so does the address for a result.
pub static PORT: Port = Port {
    name: "stack",
    machine: &STACK,
    convention: Rules::new(Type::I16, 2),
    stack: Stack::new(SP, FP, Link::ReturnStack),
    board: &processor::PROCESSOR,
    startup: include_str!("stack/start.asm"),
};
