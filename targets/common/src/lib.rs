//! The retargetable back end of burgcc: [`compile`] turns a module of [`ir`] into the assembly of
//! a [`Target`].
//!
//! # Porting to a new processor
//!
//! Begin with `burgcc --new-target DIR`. It writes a crate with a working compiler for a small CPU,
//! which you turn into yours a step at a time. In burgcc's sources, `docs/porting.md` walks through
//! that crate, and `docs/descriptions.md` is the reference for the language of [`machine!`].
//!
//! A target is these parts:
//!
//! | Part | Most machines need | For more |
//! | --- | --- | --- |
//! | Registers and instructions | [`machine!`], whose errors list what is still missing | |
//! | Sizes of data | [`ir::DataLayout`] | |
//! | Calling convention | [`abi::Rules`] | [`abi::Convention`] |
//! | Stack frames | [`Stack`] | [`Frame`] |
//! | Assembler syntax | [`Assembly`] | [`Dwarf`], [`CallCounter`] |
//! | Tools | [`Toolchain`] | for a bare machine [`Board`], [`Memory`], [`Interrupts`] and [`Simh`] |
//!
//! `burgcc::main_with` makes a whole C compiler of it, whose `--check-target` runs each instruction
//! against its declared meaning. This target is complete:
//!
//! ```
//! use burg_codegen::abi::{Convention, Rules};
//! use burg_codegen::ir::{DataLayout, Endian, Module, Type};
//! use burg_codegen::{Frame, Link, Machine, Options, Stack, Target, Toolchain};
//!
//! burg_codegen::machine! {
//!     name DEMO;
//!     registers {
//!         class reg: i8 | i16 | i32 = [r0..r5];
//!         reserved [sp, fp, lr];
//!     }
//!     rule addr = b: reg                       => "[{b}]";
//!     rule addr = Slot(s)                      => "[{s:base}+{s}]";
//!     inst d: reg = Move.i32(a: reg)           => "mov {d},{a}";
//!     inst d: reg = Const.(i8 | i16 | i32)(n)  => "li {d},{n}";
//!     inst d: reg = Addr(s)                    => "li {d},{s}";
//!     inst d: reg = Slot(s)                    => "add {d},{s:base},{s}";
//!     inst d: reg = Add.i32(a: reg, Const(n))  => "add {d},{a},{n}";
//!     for (T, size) in [(i8, "b"), (i16, "h"), (i32, "w")] {
//!         inst d: reg = Load.T(a: addr)        => "ld{size} {d},{a}";
//!         inst Store.T(a: addr, v: reg)        => "st{size} {v},{a}";
//!     }
//!     for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shl, "shl"), (Shr, "shr")] {
//!         inst d: reg = Op.i32(a: reg, b: reg) => "{op} {d},{a},{b}";
//!     }
//!     inst Branch(Eq.i32(a: reg, b: reg))      => "beq {a},{b},{target}";
//!     inst Branch(Lt.i32(a: reg, b: reg))      => "blt {a},{b},{target}";
//!     inst Jump                                => "jmp {target}";
//!     inst Call(f: reg)                        => "call {f}";
//!     inst Return                              => "ret";
//! }
//!
//! static RULES: Rules = Rules::new(Type::I32, 4)
//!     .arguments(&[R0, R1, R2])
//!     .results(&[R0, R1])
//!     .preserves(&[R4, R5]);
//! static STACK: Stack = Stack::new(SP, FP, Link::Register(LR));
//!
//! struct Demo;
//!
//! impl Target for Demo {
//!     fn name(&self) -> &'static str { "demo" }
//!     fn layout(&self) -> DataLayout { DataLayout::ilp32(Endian::Little) }
//!     fn machine(&self) -> &'static Machine { &DEMO }
//!     fn convention(&self) -> &dyn Convention { &RULES }
//!     fn frame(&self) -> &dyn Frame { &STACK }
//!     fn toolchain(&self) -> Toolchain { Toolchain::linux("demo-linux-gnu", "/lib/ld.so.1") }
//! }
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let module = Module::parse(
//!     "bir 1
//!     layout ilp32 little
//!     function @difference(i32 %a, i32 %b) -> i32 {
//!         %d = Sub.i32 %a, %b
//!         return %d
//!     }",
//! )?;
//! let mut text = Vec::new();
//! burg_codegen::compile(&module, &Demo, &Options::default(), &mut text)?;
//! assert!(String::from_utf8(text)?.contains("\tsub r0,r0,r1\n\tret\n"));
//! # Ok(())
//! # }
//! ```
//!
//! # Stability
//!
//! What these pages show keeps working in later releases, which may add fields, variants, and trait
//! methods with defaults. Hidden items serve only [`machine!`] and burgcc's own driver.

// The layers, from the top down. Imports never point up, and `tests/layers.rs` sees to that.
mod tools;

mod pipeline;

mod steps;

mod code;

mod model;

// The macro's output names this crate, also in its own tests.
#[cfg(test)]
extern crate self as burg_codegen;

pub use burg_ir as ir;
pub use burg_macro::machine;
pub use code::{Error, Options};
pub use model::forest::SymbolRef;
pub use model::{
    Assembly, Board, CallCounter, CodeAddress, CodeModel, ConstantTest, CopiedRegister, Dwarf,
    Frame, FrameWriter, Host, Interrupts, Link, Machine, Memory, Modifier, ObjectFormat, Outcome,
    Reg, RegSet, Stack, Target, Toolchain, abi,
};
pub use pipeline::compile;
pub use tools::simh::Simh;
#[doc(hidden)]
pub use {
    code::consistency::check as validate,
    code::usage::Usage,
    model::{Contents, Heading, System},
    pipeline::usage,
    tools::check as selftest,
    tools::dump::{Stage, dump, resume},
};

/// What the output of [`machine!`] uses. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use burg_expand::Plan;
    pub use burg_ir::{Op, Type};

    pub use crate::model::forest::{Forest, NodeId, State};
    pub use crate::model::operand::DeclId;
    pub use crate::model::printer::{Part, Printer, View};
    pub use crate::model::register::{Class, ClassId, Reg, RegSet, RegisterInfo, Registers};
    pub use crate::model::tables::*;
}
