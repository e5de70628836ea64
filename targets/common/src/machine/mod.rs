//! A machine as `machine!` defines it, and the matcher's parts that all machines share.

pub(crate) mod explain;
#[doc(hidden)]
pub(crate) mod forest;
pub(crate) mod probe;
pub(crate) mod reduce;
mod spilling;
#[doc(hidden)]
pub(crate) mod tables;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use burg_ir::Type;

use crate::mir::{DeclId, Operand, positions};
use crate::register::{ClassId, Reg, RegSet};
use probe::{Abilities, Probed, Transfer};
use tables::{Decl, Held, OperandKind, Pattern, STATEMENT, Tables};

/// The registers and instructions of a processor, with a matcher for them. Only
/// [`machine!`](crate::machine) makes one.
pub struct Machine {
    pub(crate) tables: Tables,
    probed: OnceLock<Probed>,
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.tables.name)
    }
}

impl Machine {
    #[doc(hidden)]
    pub const fn new(tables: Tables) -> Self {
        let probed = OnceLock::new();
        Self { tables, probed }
    }

    #[doc(hidden)]
    pub fn abilities(&'static self) -> &'static Abilities {
        &self.probed().abilities
    }

    fn probed(&'static self) -> &'static Probed {
        self.probed.get_or_init(|| Probed::new(self))
    }

    #[inline]
    pub(crate) fn decl(&self, id: DeclId) -> &'static Decl {
        &self.tables.decls[usize::from(id.0)]
    }

    /// The number that an instruction has as its operand of that kind.
    pub(crate) fn implied(
        &self,
        operands: &[Operand],
        id: DeclId,
        kind: OperandKind,
    ) -> Option<i64> {
        let number = self
            .decl(id)
            .operands
            .iter()
            .position(|operand| operand.1 == kind)?;
        match operands[positions(operands, 0).nth(number)?] {
            Operand::Imm(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn pointer(&self) -> Type {
        self.tables.plan.facts().pointer
    }

    /// The bytes that a load of the type reads.
    pub(crate) fn bytes(&self, ty: Type) -> u64 {
        ty.bits()
            .div_ceil(self.tables.plan.facts().byte.bits())
            .into()
    }

    pub(crate) fn holds(&self, ty: Type) -> bool {
        self.tables.held[ty as usize].is_some()
    }

    #[inline]
    pub(crate) fn held(&self, ty: Type) -> Held {
        self.tables.held[ty as usize].expect("a class holds each legal type")
    }

    #[inline]
    pub(crate) fn home(&self, ty: Type) -> ClassId {
        self.tables
            .registers
            .home(ty)
            .expect("a class holds each legal type")
    }

    /// The nonterminal of a whole tree of that type.
    #[inline]
    pub(crate) fn goal(&self, ty: Type) -> u8 {
        self.tables.held[ty as usize].map_or(STATEMENT, |held| held.nonterminal)
    }

    /// The units of all classes.
    pub(crate) fn allocatable(&self) -> RegSet {
        let registers = &self.tables.registers;
        registers
            .units_of((registers.classes.iter()).fold(RegSet::EMPTY, |all, class| all | class.set))
    }

    /// The smallest allocatable register that has this unit, and the widest type that it holds.
    pub(crate) fn holder(&self, unit: Reg) -> Option<(Reg, Type)> {
        let registers = &self.tables.registers;
        let candidates = Type::ALL.iter().filter_map(|&ty| {
            let class = registers.class(registers.home(ty)?);
            let register = class
                .order
                .iter()
                .find(|&&r| registers.units(r).contains(unit))?;
            Some((*register, ty))
        });
        candidates.max_by_key(|&(register, ty)| (register == unit, ty.bits(), ty.is_int()))
    }

    /// What the nonterminal makes of a value in a slot, if it takes one as it is.
    pub(crate) fn slot_operand(
        &'static self,
        nonterminal: u8,
        ty: Type,
    ) -> Option<&'static [Operand]> {
        self.probed().slot_operands[usize::from(nonterminal)][ty as usize].as_deref()
    }

    /// The spill and the reload of a type that is its own spill type.
    pub(crate) fn transfers(&'static self, ty: Type) -> &'static [Transfer; 2] {
        (self.probed().transfers[ty as usize].as_ref()).expect("the type is a spill type")
    }

    /// What a declaration computes, at the first of its types; empty if it has a step.
    pub(crate) fn pattern(&'static self, id: DeclId) -> &'static [Pattern] {
        self.probed().patterns[usize::from(id.0)]
    }

    pub(crate) fn has_delay_slots(&'static self) -> bool {
        self.probed().has_delay_slots
    }

    /// What the matcher adds for a tie whose operand lives on.
    pub(crate) fn copy_cost(&'static self) -> u64 {
        self.probed().copy_cost
    }
}
