//! Finds, in the description, the instructions that can use a spill slot in place of a register.

use burg_ir::Type;

use crate::code::mir::{Constraint, DeclId, Inst, Kind, Operand, positions};
use crate::model::Machine;
use crate::model::tables::{OperandKind, Source};

/// What the description says about spilled values.
pub(crate) trait Spilling {
    /// The type, at least as wide, at which a value of this type is spilled and reloaded.
    fn spill_type(&self, ty: Type) -> Type;

    /// The instruction to use if this register operand becomes its spill slot, given the
    /// operands that are `Spilled` already.
    fn fold(&self, inst: &Inst, operands: &[Operand], index: usize) -> Option<Kind>;
}

impl Machine {
    /// The declaration whose operand stands at this position of the list, and which operand it is.
    pub(crate) fn owner(
        &self,
        mut id: DeclId,
        operands: &[Operand],
        index: usize,
    ) -> Option<(DeclId, usize)> {
        let mut start = 0;
        loop {
            let own = positions(operands, start).take(self.decl(id).operands.len());
            let (number, position) = own.enumerate().take_while(|&(_, at)| at <= index).last()?;
            match operands[position] {
                _ if position == index => return Some((id, number)),
                Operand::Mode { decl, len, .. } if index <= position + usize::from(len) => {
                    (id, start) = (decl, position + 1);
                }
                _ => return None,
            }
        }
    }

    /// What that operand of a declaration is when its value is in a slot.
    pub(crate) fn spilled(
        &'static self,
        id: DeclId,
        number: usize,
        ty: Type,
    ) -> Option<&'static [Operand]> {
        match self.decl(id).operands[number].1 {
            OperandKind::Result(Source(rule, None), _) | OperandKind::Tree(Source(rule, None)) => {
                self.slot_operand(rule, ty)
            }
            _ => None,
        }
    }

    /// Whether that operand of a declaration may be this.
    pub(crate) fn admits(&'static self, id: DeclId, number: usize, operand: &Operand) -> bool {
        let (OperandKind::Result(source, _) | OperandKind::Tree(source)) =
            self.decl(id).operands[number].1
        else {
            return true;
        };
        let (registers, nonterminal) = (
            &self.tables.registers,
            &self.tables.nonterminals[usize::from(source.0)],
        );
        let allowed = source
            .1
            .map_or(nonterminal.registers, |class| registers.class(class).set);
        match *operand {
            Operand::Spilled { ty, .. } => self.spilled(id, number, ty).is_some(),
            Operand::Mode { decl, .. } => self
                .decl(decl)
                .rule
                .is_some_and(|rule| nonterminal.rules.contains(&rule)),
            Operand::Reg(register) => match register.constraint {
                Constraint::Class(class) => (registers.class(class).set - allowed).is_empty(),
                Constraint::Fixed(register) => allowed.contains(register),
            },
            _ => false,
        }
    }
}

impl Spilling for &'static Machine {
    fn spill_type(&self, ty: Type) -> Type {
        self.held(ty).spill_type
    }

    fn fold(&self, inst: &Inst, operands: &[Operand], index: usize) -> Option<Kind> {
        let (Kind::Decl(id), Operand::Reg(register)) = (inst.kind, operands[index]) else {
            return None;
        };
        let (owner, number) = self.owner(id, operands, index)?;
        // An early result must not be written over an operand that shares its slot.
        if self.decl(id).early && index == 0 {
            return None;
        }
        if self.spilled(owner, number, register.ty).is_some() {
            return Some(inst.kind);
        }
        let serves = |&&sibling: &&DeclId| {
            let own = positions(operands, 0).take(self.decl(id).operands.len());
            self.spilled(sibling, number, register.ty).is_some()
                && (own.enumerate())
                    .all(|(other, at)| at == index || self.admits(sibling, other, &operands[at]))
        };
        let siblings = self.decl(owner).siblings;
        siblings
            .iter()
            .find(serves)
            .map(|&sibling| Kind::Decl(sibling))
    }
}
