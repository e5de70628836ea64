//! The intermediate representation of burgcc: a control-flow graph whose blocks hold dags of
//! typed operators in SSA form.
//!
//! A [`Module`] holds symbols, data and [`Function`]s, and a [`DataLayout`] that says what the
//! target's bytes, pointers and floats are. A [`Builder`] fills a function. [`Op`] is the one
//! table of operators, which the verifier, the text form and the `machine!` macro all read.

mod builder;
mod call;
#[doc(hidden)]
pub mod cfg;
pub mod debug;
pub mod eval;
pub mod float;
mod function;
#[doc(hidden)]
pub mod id;
mod instance;
mod interpret;
mod layout;
mod link;
mod module;
mod node;
mod op;
#[cfg(any(test, feature = "random"))]
#[doc(hidden)]
pub mod random;
mod references;
mod split;
mod terminator;
mod text;
mod types;
mod verify;

pub use builder::Builder;
pub use call::{
    AbiType, Aggregate, AggregateKind, AsmOperand, CallSite, Extension, InlineAsm, Signature,
};
pub use function::{Attributes, BlockData, Function, Inlining, Loc, SlotData};
pub use id::{Block, Slot, Symbol, Value};
pub use interpret::{Interpreter, RunError, RunErrorKind};
pub use layout::{BitFieldStyle, CInt, DataLayout, Endian, FloatFormat, VaList};
pub use link::{LinkError, Linker};
pub use module::{Data, Item, Linkage, Module, SymbolData, SymbolKind, Visibility};
pub use node::{Access, Node};
pub use op::{Domain, Effect, Op, Shape};
pub use terminator::{Bias, Case, Edge, Exit, Terminator};
pub use text::ParseError;
pub use types::Type;
pub use verify::VerifyError;
