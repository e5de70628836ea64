//! Legalization: rebuilds a function from what the machine's description covers.
//!
//! It needs a verified function, and leaves what [`Lowered`] describes. One pass in reverse
//! postorder copies each node that is legal already. The others go through the machine's
//! [`Plan`], with constants folded as they appear; calls, parameters and returns go through its
//! [`Convention`].

mod address;
mod asm;
mod atomic;
mod by_constant;
mod callee;
mod caller;
mod debug;
mod fold;
mod forward;
pub(crate) mod memory;
mod multiply;
mod pieces;
mod rebuild;
mod sibling;
mod slots;
mod strict;
mod sweep;
mod switch;
#[cfg(test)]
mod tests;
mod transfer;
mod unwind;
mod walk;

use burg_expand::{Key, Plan};
use burg_ir::{Function, Loc, Module, Op, TlsModel, Type};

pub use self::rebuild::Operand;
pub(crate) use self::rebuild::Rebuild;
use crate::abi::Convention;
use crate::lowered::Lowered;
use crate::register::Registers;
use crate::{Assembly, Stack};
pub use address::CodeModel;
pub(crate) use address::Definitions;
pub(crate) use unwind::Unwinding;

/// What legalization asks of a machine's description.
pub(crate) trait Coverage {
    /// What it covers, and the expansions of the rest.
    fn plan(&self) -> &Plan<'_>;
    /// The cost of a key that it covers.
    fn cost(&self, key: Key) -> Option<u32>;
    /// The cost of the cheapest cover, if there is one, where the right operand of the operator
    /// or of its comparison is that constant.
    fn cost_by_constant(&self, key: Key, bits: u128) -> Option<u32>;
    /// Whether a `Call` takes that leaf as its callee.
    fn calls(&self, _leaf: Op) -> bool {
        false
    }
}

/// A target's registers, what they are kept for, and how its assembler names them.
#[derive(Clone, Copy)]
pub(crate) struct Processor<'a> {
    pub registers: &'static Registers,
    /// The type of an address.
    pub word: Type,
    pub stack: &'a Stack,
    pub assembly: &'a Assembly,
    pub pic: bool,
}

/// All that legalization needs besides the function.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub module: &'a Module,
    pub definitions: &'a Definitions,
    pub coverage: &'a dyn Coverage,
    pub convention: &'a dyn Convention,
    /// Absent if no real machine stands behind the coverage.
    pub processor: Option<Processor<'a>>,
    pub code_model: CodeModel,
    pub optimize: bool,
    pub for_size: bool,
    pub sibling_calls: bool,
    pub jump_tables: bool,
    pub tls_model: TlsModel,
    pub unwinding: Unwinding,
    /// Every `Load` and `Store` works at any address.
    pub unaligned_access: bool,
    /// Programs may start threads, so a thread-local object cannot be a plain one.
    pub has_threads: bool,
    /// What each function calls first.
    pub call_counter: Option<crate::CallCounter>,
}

/// Something that a function needs and the machine lacks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Lack {
    #[error("this target has no computed goto: its description does not cover `JumpTo`")]
    ComputedGoto,
    #[error("this target has no `__builtin_return_address`")]
    ReturnAddress,
    #[error(
        "this target has no position-independent code: its description does not cover `GotAddr`"
    )]
    PositionIndependence,
    #[error("this target has no thread-local objects: its description does not cover `TlsAddr`")]
    ThreadLocal,
    #[error("this target has no thread-local objects in shared libraries")]
    SharedThreadLocal,
    #[error("{0}")]
    ForAsm(String),
    #[error("this target runs no cleanups while unwinding: it has no `Dwarf::exception_register`")]
    Landing,
    #[error("this target has no type {0}")]
    Type(Type),
    #[error("the calling convention needs `{0}`, which the description does not cover")]
    ForConvention(Key),
    #[error("the calling convention puts type {0} in a register, but no class holds it")]
    RegisterFor(Type),
}

/// Why a function cannot be legalized, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{lack}")]
pub(crate) struct Error {
    pub lack: Lack,
    pub loc: Loc,
}

pub(crate) fn run(function: &Function, context: &Context) -> Result<Lowered, Error> {
    let mut lowered = walk::run(function, context)?;
    sweep::run(&mut lowered, context.optimize);
    Ok(lowered)
}
