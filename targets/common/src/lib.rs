//! The retargetable back end of burgcc.
//!
//! A target is a [`machine!`] description, a calling [`Convention`](abi::Convention), a [`Frame`]
//! and a few facts, joined in an implementation of [`Target`]. [`compile`] turns a module of
//! [`ir`] into that target's assembly.

pub mod abi;
mod compile;
mod dump;
mod emit;
mod finish;
mod frame;
mod legalize;
mod lowered;
mod machine;
mod mir;
mod placement;
mod regalloc;
mod register;
mod select;
#[doc(hidden)]
pub mod selftest;
mod simh;
mod target;
mod toolchain;

// The macro's output names this crate, also in its own tests.
#[cfg(test)]
extern crate self as burg_codegen;

pub use burg_ir as ir;
pub use burg_macro::machine;
pub use compile::{Error, Options, compile};
#[doc(hidden)]
pub use dump::{Stage, dump, resume};
pub use emit::{Assembly, Dwarf, ObjectFormat};
pub use frame::{Frame, FrameWriter, Link, Stack};
pub use legalize::CodeModel;
pub use machine::Machine;
pub use machine::forest::SymbolRef;
pub use register::{Reg, RegSet};
pub use simh::Simh;
pub use target::{CallCounter, Target};
#[doc(hidden)]
pub use toolchain::System;
pub use toolchain::{Board, Host, Outcome, Toolchain};

/// What the output of [`machine!`] uses. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use burg_expand::Plan;
    pub use burg_ir::{Op, Type};

    pub use crate::emit::printer::{Part, Printer, View};
    pub use crate::machine::forest::{Forest, NodeId, State};
    pub use crate::machine::tables::*;
    pub use crate::mir::DeclId;
    pub use crate::register::{Class, ClassId, Reg, RegSet, RegisterInfo, Registers};
}
