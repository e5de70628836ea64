//! Finds, in the description, the instructions that can use a spill slot in place of a register.

use burg_ir::Type;
use burg_ir::id::Id;
use smallvec::SmallVec;

use super::alternatives::Prices;
use crate::code::mir::{DeclId, Inst, Kind, Operand, SpillSlot, Storage, first, positions};
use crate::model::tables::{OperandKind, Source};
use crate::model::{Machine, Reg};

/// What the description says about spilled values.
pub(crate) trait Spilling {
    /// The type, at least as wide, at which a value of this type is spilled and reloaded.
    fn spill_type(&self, ty: Type) -> Type;

    /// The instruction to use if this register operand becomes its spill slot, given the
    /// operands that are `Spilled` already.
    fn fold(&self, inst: &Inst, operands: &[Operand], index: usize) -> Option<Kind>;

    /// What the instruction costs with each register as that operand; nothing if all are alike.
    fn prices(&self, _inst: &Inst, _operands: &[Operand], _index: usize) -> Prices {
        Prices::new()
    }

    /// What it costs to copy this register to each other, or else each other to it, by one
    /// instruction.
    fn copy_prices(&self, _register: Reg, _is_source: bool, _ty: Type) -> Prices {
        Prices::new()
    }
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

    /// Where the operands of the [`owner`](Self::owner) of that position start.
    fn owner_start(operands: &[Operand], index: usize) -> usize {
        let holds = |&at: &usize| index < at + first(&operands[at..]).len();
        (0..index).rfind(holds).map_or(0, |mode| mode + 1)
    }

    /// What that operand of a declaration is when its value is in a slot.
    pub(crate) fn spilled(
        &'static self,
        id: DeclId,
        number: usize,
        ty: Type,
        storage: Storage,
    ) -> Option<&'static [Operand]> {
        let rule = match (self.held(ty).memory, self.decl(id).operands[number].1) {
            (Some(rule), _)
            | (
                _,
                OperandKind::Result(Source(rule, None), _) | OperandKind::Tree(Source(rule, None)),
            ) => rule,
            _ => return None,
        };
        self.slot_access(storage).operands[usize::from(rule)][ty as usize].as_deref()
    }

    /// Whether that operand of a declaration may be this.
    pub(crate) fn admits(
        &'static self,
        id: DeclId,
        number: usize,
        operand: &Operand,
        storage: Storage,
    ) -> bool {
        let (OperandKind::Result(Source(rule, _), _) | OperandKind::Tree(Source(rule, _))) =
            self.decl(id).operands[number].1
        else {
            return true;
        };
        let (rules, registers) = (
            self.tables.nonterminals[usize::from(rule)].rules,
            self.possible(operand),
        );
        match *operand {
            _ if !registers.is_empty() => (registers - self.accepted(id, number)).is_empty(),
            Operand::Reg(it) => self.spilled(id, number, it.ty, storage).is_some(),
            Operand::Spilled { ty, .. } => self.spilled(id, number, ty, storage).is_some(),
            Operand::Mode { decl, .. } => {
                self.decl(decl).rule.is_some_and(|it| rules.contains(&it))
            }
            _ => false,
        }
    }
}

/// A machine, for a function that keeps its spills there.
pub(crate) struct Spills(pub &'static Machine, pub Storage);

impl Spilling for Spills {
    fn spill_type(&self, ty: Type) -> Type {
        self.0.held(ty).spill_type
    }

    fn fold(&self, inst: &Inst, operands: &[Operand], index: usize) -> Option<Kind> {
        let (Kind::Decl(id), Operand::Reg(register)) = (inst.kind, operands[index]) else {
            return None;
        };
        let &Self(machine, storage) = self;
        let (owner, number) = machine.owner(id, operands, index)?;
        // An early result must not be written over an operand that shares its slot.
        if machine.decl(id).early && index == 0 {
            return None;
        }
        if !machine.decl(owner).alternatives.is_empty() {
            let start = Machine::owner_start(operands, index);
            let mut changed = SmallVec::<[Operand; 8]>::from_slice(&operands[start..]);
            changed[index - start] = Operand::Spilled {
                vreg: register.vreg,
                role: register.role,
                ty: register.ty,
                slot: SpillSlot::new(0),
            };
            if let Some(group) = machine.group(owner, &changed, storage) {
                return group.any().map(|_| inst.kind);
            }
        }
        if machine
            .spilled(owner, number, register.ty, storage)
            .is_some()
        {
            return Some(inst.kind);
        }
        let serves = |&&sibling: &&DeclId| {
            let own = positions(operands, 0).take(machine.decl(id).operands.len());
            machine
                .spilled(sibling, number, register.ty, storage)
                .is_some()
                && (own.enumerate()).all(|(other, at)| {
                    at == index || machine.admits(sibling, other, &operands[at], storage)
                })
        };
        let siblings = machine.decl(owner).siblings;
        siblings
            .iter()
            .find(serves)
            .map(|&sibling| Kind::Decl(sibling))
    }

    fn prices(&self, inst: &Inst, operands: &[Operand], index: usize) -> Prices {
        let (Kind::Decl(id), &Self(machine, storage)) = (inst.kind, self) else {
            return Prices::new();
        };
        let start = Machine::owner_start(operands, index);
        (machine.owner(id, operands, index))
            .and_then(|(owner, _)| machine.group(owner, &operands[start..], storage))
            .map_or_else(Prices::new, |group| group.prices(machine, index - start))
    }

    fn copy_prices(&self, register: Reg, is_source: bool, ty: Type) -> Prices {
        let ends = self.0.copies(ty).iter().map(|way| match is_source {
            true => (way.from, way.to, way.cost),
            false => (way.to, way.from, way.cost),
        });
        let known = ends.filter(|(own, ..)| own.contains(register));
        known.map(|(_, others, cost)| (others, cost)).collect()
    }
}
