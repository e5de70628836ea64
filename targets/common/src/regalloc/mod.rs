//! The register allocator.

use burg_ir::{Loc, Type};

use crate::mir::{Code, Inst, Kind, Operand};
use crate::register::{RegSet, Registers};

/// What the description says about spilled values.
pub(crate) trait Spilling {
    /// The type, at least as wide, at which a value of this type is spilled and reloaded.
    fn spill_type(&self, ty: Type) -> Type;

    /// The instruction to use if this register operand becomes its spill slot, given the
    /// operands that are `Spilled` already.
    fn fold(&self, inst: &Inst, operands: &[Operand], index: usize) -> Option<Kind>;
}

/// The machine, and what this function may use of it.
#[derive(Clone, Copy)]
pub(crate) struct Environment<'a> {
    pub registers: &'a Registers,
    /// The units that values may be given.
    pub allocatable: RegSet,
    /// The units that calls preserve: the first use of one costs a save and a restore.
    pub preserved: RegSet,
    /// Preserved units cost nothing, as with register windows.
    pub free_saves: bool,
    pub optimize: bool,
    /// Values that are never live together may share a spill slot.
    pub share_slots: bool,
    pub spilling: &'a dyn Spilling,
}

/// What allocation did, apart from rewriting the code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allocation {
    /// The units that instructions write or clobber.
    pub written: RegSet,
}

/// An instruction, usually inline assembly, whose constraints no choice of registers meets.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the operands of this instruction need more registers than the machine has")]
pub(crate) struct Error {
    pub loc: Loc,
}

/// A fault that [`check`] found in allocated code.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Fault(String);

/// Gives every register operand its register, and removes the parameters of blocks.
pub(crate) fn run(_: &mut Code, _: &Environment) -> Result<Allocation, Error> {
    let loc = Loc::default();
    Err(Error { loc })
}

/// Proves that `after`, straight from [`run`], computes what `before` does.
pub(crate) fn check(_before: &Code, _after: &Code, _: &Environment) -> Result<(), Fault> {
    Err(Fault("the code is not allocated".into()))
}
