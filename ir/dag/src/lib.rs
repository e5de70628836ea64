//! The intermediate representation of burgcc: a control-flow graph whose blocks hold dags of
//! typed operators in SSA form.
//!
//! A [`Module`] holds symbols, data and [`Function`]s, and a [`DataLayout`] that says what the
//! target's bytes, pointers and floats are. A [`Builder`] fills a function with [`Op`]s. A module
//! can be [verified](Module::verify), printed and [parsed](Module::parse), joined with others by
//! the [`Linker`], and run by the [`Interpreter`].
//!
//! What is documented here works in every later release. Hidden items, which include all that
//! reads or changes a finished function's body, serve the other crates of burgcc and may change in
//! any release. So may the numbers behind ids and enum variants.

mod builder;
mod call;
#[doc(hidden)]
pub mod cfg;
#[doc(hidden)]
pub mod debug;
#[doc(hidden)]
pub mod eval;
#[doc(hidden)]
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
#[doc(hidden)]
pub mod path;
mod references;
mod split;
mod terminator;
mod text;
mod types;
mod verify;

pub use builder::Builder;
pub use call::{AbiType, Aggregate, AggregateKind, AsmOperand, InlineAsm, Signature};
pub use function::{Attributes, Function, Handler, Inlining, Loc};
pub use id::{Block, Slot, Symbol, Value};
pub use interpret::{Interpreter, RunError, RunErrorKind};
pub use layout::{BitFieldStyle, CInt, DataLayout, Endian, VaList};
pub use link::{LinkError, Linker};
pub use module::{Data, Item, Linkage, Module, SymbolData, SymbolKind, TlsModel, Visibility};
pub use node::{Access, Order};
pub use op::Op;
pub use terminator::{Bias, Edge, Terminator};
pub use text::ParseError;
pub use types::Type;
pub use verify::VerifyError;

#[doc(hidden)]
pub use {
    call::{CallSite, Extension},
    function::{BlockData, SlotData},
    layout::FloatFormat,
    node::Node,
    op::{Domain, Effect, Shape},
    terminator::{Case, Exit},
};
