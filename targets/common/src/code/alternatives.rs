//! Declarations that differ only in the registers that they take.
//!
//! Selection gives each operand the union of their classes, as far as some declaration is left for
//! every combination. The allocator weighs their costs, and then the cheapest that fits is chosen.

use smallvec::SmallVec;

use super::mir::{Constraint, DeclId, Operand, Storage, positions};
use crate::model::tables::{OperandKind, Source};
use crate::model::{Machine, RegSet};

/// Sets of registers, each with what it costs to use one.
pub(crate) type Prices = SmallVec<[(RegSet, u32); 4]>;

/// For each register operand of an instruction, some registers.
type Choices = SmallVec<[RegSet; 3]>;

/// The number and position of each destination and subtree of a declaration.
fn values(machine: &Machine, id: DeclId, operands: &[Operand]) -> SmallVec<[(usize, usize); 4]> {
    let kinds = machine
        .decl(id)
        .operands
        .iter()
        .zip(positions(operands, 0))
        .enumerate();
    kinds
        .filter(|(_, (it, _))| matches!(it.1, OperandKind::Result(..) | OperandKind::Tree(_)))
        .map(|(number, (_, at))| (number, at))
        .collect()
}

/// Whether each combination of the wanted registers is among those of one of the offers.
fn is_covered(wanted: &[RegSet], offers: &[&[RegSet]]) -> bool {
    let Some((&(mut left), rest)) = wanted.split_first() else {
        return !offers.is_empty();
    };
    while let Some(register) = left.iter().next() {
        let holders = offers.iter().filter(|offer| offer[0].contains(register));
        let alike = holders.clone().fold(left, |set, offer| set & offer[0]);
        if !is_covered(
            rest,
            &SmallVec::<[_; 8]>::from_iter(holders.map(|it| &it[1..])),
        ) {
            return false;
        }
        left = left - alike;
    }
    true
}

/// An instruction or a mode, and those that could stand for it.
pub(crate) struct Group {
    /// The position of each operand that is a register, and the registers that it may have now.
    places: SmallVec<[usize; 3]>,
    current: Choices,
    /// The declarations that take its other operands, and the registers that each takes.
    members: SmallVec<[(DeclId, Choices); 4]>,
}

impl Machine {
    /// The registers that an operand of a declaration accepts, reserved ones too.
    pub(crate) fn accepted(&self, id: DeclId, number: usize) -> RegSet {
        match self.decl(id).operands[number].1 {
            OperandKind::Result(Source(_, Some(class)), _)
            | OperandKind::Tree(Source(_, Some(class))) => {
                let class = self.tables.registers.class(class);
                class.set | class.reserved
            }
            OperandKind::Result(Source(rule, None), _) | OperandKind::Tree(Source(rule, None)) => {
                self.tables.nonterminals[usize::from(rule)].registers
            }
            _ => RegSet::EMPTY,
        }
    }

    /// The registers that an operand has, or may be given.
    pub(crate) fn possible(&self, operand: &Operand) -> RegSet {
        match *operand {
            Operand::Reg(it) => match (it.assigned(), it.constraint) {
                (Some(register), _) | (_, Constraint::Fixed(register)) => register.into(),
                (_, Constraint::Class(class)) => self.tables.registers.class(class).set,
            },
            Operand::Physical(register) => register.into(),
            _ => RegSet::EMPTY,
        }
    }

    /// The alternatives of a declaration with these operands, if it has any.
    #[inline]
    pub(crate) fn group(
        &'static self,
        id: DeclId,
        operands: &[Operand],
        storage: Storage,
    ) -> Option<Group> {
        match self.decl(id).alternatives.is_empty() {
            true => None,
            false => self.gather(id, operands, storage),
        }
    }

    fn gather(&'static self, id: DeclId, operands: &[Operand], storage: Storage) -> Option<Group> {
        let values = values(self, id, operands);
        let types = values.iter().map(|&(_, at)| match operands[at] {
            Operand::Reg(it) => it.ty,
            Operand::Spilled { ty, .. } | Operand::Mode { ty, .. } => ty,
            _ => self.pointer(),
        });
        let mut groups = self.decl(id).alternatives.iter();
        let (_, decls) = groups.find(|group| types.clone().eq(group.0.iter().copied()))?;
        let is_register = |it: &&(usize, usize)| !self.possible(&operands[it.1]).is_empty();
        let registers = || values.iter().filter(is_register);
        let takes_rest = |&&other: &&DeclId| {
            let mut rest = values.iter().filter(|it| !is_register(it));
            rest.all(|&(number, at)| self.admits(other, number, &operands[at], storage))
        };
        let member = |&other| {
            (
                other,
                registers().map(|it| self.accepted(other, it.0)).collect(),
            )
        };
        Some(Group {
            places: registers().map(|it| it.1).collect(),
            current: registers()
                .map(|it| self.possible(&operands[it.1]))
                .collect(),
            members: decls.iter().filter(takes_rest).map(member).collect(),
        })
    }

    /// Calls `visit` for an instruction and then for each mode within it, and puts the declaration
    /// that it gives in that one's place.
    pub(crate) fn each_decl(
        &self,
        id: DeclId,
        operands: &mut [Operand],
        mut visit: impl FnMut(DeclId, &mut [Operand]) -> DeclId,
    ) -> DeclId {
        for at in 0..operands.len() {
            if let Operand::Mode { decl, ty, len } = operands[at] {
                let decl = visit(decl, &mut operands[at + 1..][..usize::from(len)]);
                operands[at] = Operand::Mode { decl, ty, len };
            }
        }
        visit(id, operands)
    }
}

impl Group {
    fn covers(&self, wanted: &[RegSet]) -> bool {
        is_covered(
            wanted,
            &SmallVec::<[_; 8]>::from_iter(self.members.iter().map(|it| &it.1[..])),
        )
    }

    /// A declaration that takes the operands that are no registers, if the others will find one
    /// whichever registers they get.
    pub fn any(&self) -> Option<DeclId> {
        self.covers(&self.current).then(|| self.members[0].0)
    }

    /// Widens each operand's class as far as it can, the first the most.
    pub fn broaden(mut self, machine: &Machine, operands: &mut [Operand]) {
        let registers = &machine.tables.registers;
        for (index, &at) in self.places.iter().enumerate() {
            let Operand::Reg(operand) = &mut operands[at] else {
                continue;
            };
            for (_, offered) in &self.members {
                let mut wanted = self.current.clone();
                wanted[index] |= offered[index] & registers.holding(operand.ty);
                if wanted[index] != self.current[index]
                    && self.covers(&wanted)
                    && let Some(class) = registers.class_of(wanted[index])
                {
                    (self.current, operand.constraint) = (wanted, Constraint::Class(class));
                }
            }
        }
    }

    /// What each register would cost as the operand at that position.
    pub fn prices(&self, machine: &Machine, at: usize) -> Prices {
        let index = self.places.iter().position(|&it| it == at);
        let price =
            |(id, offered): &(DeclId, Choices)| Some((offered[index?], machine.decl(*id).cost));
        self.members.iter().filter_map(price).collect()
    }

    /// The cheapest declaration for the registers that the operands have, and of equals `usual`.
    pub fn cheapest(&self, machine: &Machine, usual: DeclId) -> Option<DeclId> {
        let fits = |(_, offered): &&(DeclId, Choices)| {
            (self.current.iter().zip(offered)).all(|(&has, &takes)| (has - takes).is_empty())
        };
        let fitting = self.members.iter().filter(fits).map(|it| it.0);
        fitting.min_by_key(|&id| (machine.decl(id).cost, id != usual))
    }
}
