//! Merges the addition of a constant to a register into a neighbour that the description lets do
//! it on the side: an autoincrement or autodecrement operand, or a loop's closing branch.
//!
//! Such a declaration has a `first` or `then` clause, and selection never chooses it. This pass
//! needs physical registers and branches in their final sense, and only ever shortens the code.

use burg_ir::{Op, Type};
use smallvec::SmallVec;

use super::Item;
use crate::code::mir::{Code, DeclId, Inst, Kind, Operand, Role, Storage, positions};
use crate::model::Machine;
use crate::model::register::{Reg, RegSet};
use crate::model::tables::{Form, OperandKind, Pattern, Step};

/// How many instructions may lie between an addition and the one that takes it over.
const FURTHEST: usize = 16;

/// A register, if any, plus a constant.
type Sum = (Option<Reg>, i64);

/// `register += amount`
#[derive(Clone, Copy)]
struct Addition {
    register: Reg,
    amount: i64,
}

pub fn merge(machine: &'static Machine, code: &mut Code, items: &mut Vec<Item>) {
    let mut merger = Merger { machine, code };
    let mut is_merged = vec![false; items.len()];
    for index in 0..items.len() {
        let Some(addition) = merger.addition(&items[index]) else {
            continue;
        };
        let units = machine.tables.registers.units(addition.register);
        let is_user = |&at: &usize| !is_merged[at] && merger.concerns(&items[at], units);
        let is_code = |&at: &usize| items[at].is_code();
        let (earlier, later) = ((0..index).rev(), index + 1..items.len());
        let before = earlier.filter(is_code).take(FURTHEST).find(is_user);
        let after = later.filter(is_code).take(FURTHEST).find(is_user);
        for at in before.into_iter().chain(after) {
            if let Item::Inst(user) = &items[at]
                && let Some(merged) = merger.merged(user, addition, at > index)
            {
                items[at] = Item::Inst(merged);
                is_merged[index] = true;
                break;
            }
        }
    }
    let mut is_merged = is_merged.into_iter();
    items.retain(|_| is_merged.next() == Some(false));
}

/// The declaration's own operand of that number, with all that belongs to it.
fn nth(operands: &[Operand], number: u8) -> &[Operand] {
    let start = positions(operands, 0).nth(number.into());
    crate::code::mir::first(&operands[start.expect("a declaration has all its operands")..])
}

struct Merger<'a> {
    machine: &'static Machine,
    code: &'a mut Code,
}

impl Merger<'_> {
    fn units(&self, operand: &Operand) -> RegSet {
        match *operand {
            Operand::Reg(operand) => self.machine.tables.registers.units(operand.reg),
            Operand::Physical(register) | Operand::Frame(register, _) => {
                self.machine.tables.registers.units(register)
            }
            _ => RegSet::EMPTY,
        }
    }

    fn mentions(&self, operands: &[Operand], units: RegSet) -> usize {
        let is_mention = |operand: &&Operand| !(self.units(operand) & units).is_empty();
        operands.iter().filter(is_mention).count()
    }

    /// Whether an addition to these units cannot move over the item.
    fn concerns(&self, item: &Item, units: RegSet) -> bool {
        match item {
            Item::Inst(inst) if matches!(inst.kind, Kind::Decl(_)) => {
                !(self.code.clobbered(inst) & units).is_empty()
                    || self.mentions(self.code.operands(inst), units) > 0
            }
            _ => true,
        }
    }

    /// What the first tree of a pattern computes, if it is a sum. Passes over that tree.
    fn sum(&self, pattern: &mut &[Pattern], operands: &[Operand]) -> Option<Sum> {
        match *pattern.split_off_first()? {
            Pattern::Op(Op::Add, ..) => {
                match (self.sum(pattern, operands)?, self.sum(pattern, operands)?) {
                    ((register, a), (None, b)) => Some((register, a.checked_add(b)?)),
                    _ => None,
                }
            }
            Pattern::Const(_, None, value, _) => Some((None, value)),
            Pattern::Const(_, Some(number), ..) | Pattern::Operand(_, number) => {
                match *nth(operands, number) {
                    [Operand::Imm(value)] => Some((None, value)),
                    [Operand::Reg(operand)] => Some((Some(operand.reg), 0)),
                    [Operand::Mode { decl, .. }, ref own @ ..] => {
                        self.sum(&mut self.machine.pattern(decl), own)
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn addition(&self, item: &Item) -> Option<Addition> {
        let Item::Inst(inst) = item else {
            return None;
        };
        let (Kind::Decl(id), operands) = (inst.kind, self.code.operands(inst)) else {
            return None;
        };
        let Operand::Reg(result) = *operands.first()? else {
            return None;
        };
        let is_pointer = result.role != Role::Use && result.ty == self.machine.pointer();
        match self.sum(&mut self.machine.pattern(id), operands)? {
            (Some(register), amount) if is_pointer && register == result.reg => {
                Some(Addition { register, amount })
            }
            _ => None,
        }
    }

    /// The stepping forms that can add this amount, where `size` is that of the type.
    fn forms(&self, amount: i64, ty: Type) -> impl Iterator<Item = (&'static Form, DeclId, Step)> {
        let (machine, size) = (self.machine, self.machine.bytes(ty) as i64);
        machine.tables.stepping.iter().filter_map(move |form| {
            let (id, step) = (form.decl?, machine.decl(form.decl?).step?);
            let own = step.amount * if step.in_sizes { size } else { 1 };
            // The registers are given out by now, and none is set aside for more than the operands.
            let decl = machine.decl(id);
            let is_scratch =
                |(_, kind): &(_, OperandKind)| matches!(kind, OperandKind::Scratch(..));
            let needs_more = !decl.clobbers.is_empty() || decl.operands.iter().any(is_scratch);
            (own == amount && !needs_more).then_some((form, id, step))
        })
    }

    /// The instruction that also does the addition, which it `follows` or else precedes.
    fn merged(&mut self, inst: &Inst, addition: Addition, follows: bool) -> Option<Inst> {
        let (Kind::Decl(id), operands) = (inst.kind, self.code.operands(inst)) else {
            return None;
        };
        let units = self.machine.tables.registers.units(addition.register);
        if self.mentions(operands, units) != 1 || !(self.code.clobbered(inst) & units).is_empty() {
            return None;
        }
        let accessing = || Some((id, self.accessing(id, operands, addition, follows)?));
        let looping = || self.looping(id, operands, addition).filter(|_| follows);
        let (id, operands) = accessing().or_else(looping)?;
        let mut merged = self.code.with_operands(inst, &operands);
        merged.kind = Kind::Decl(id);
        Some(merged)
    }

    /// The operands of a declaration, with the access through the register stepping it.
    fn accessing(
        &self,
        id: DeclId,
        operands: &[Operand],
        addition: Addition,
        follows: bool,
    ) -> Option<Vec<Operand>> {
        let (decl, units) = (
            self.machine.decl(id),
            self.machine.tables.registers.units(addition.register),
        );
        let holds_it = |&(_, at): &(usize, usize)| {
            self.mentions(crate::code::mir::first(&operands[at..]), units) > 0
        };
        let own = positions(operands, 0).take(decl.operands.len());
        let (number, start) = own.enumerate().find(holds_it)?;
        let old = crate::code::mir::first(&operands[start..]);
        let [Operand::Mode { decl: mode, ty, .. }, ref inner @ ..] = *old else {
            return None;
        };
        if decl.evaluates_once >> number & 1 == 0 {
            return None;
        }
        let admits = |new: &(DeclId, Vec<Operand>)| {
            self.machine
                .admits(id, number, &Self::mode(new.0, ty, 0), Storage::Stack)
        };
        let (mode, inner) = (self
            .stepped(mode, ty, inner, addition, follows)
            .filter(admits))
        .or_else(|| Some((mode, self.accessing(mode, inner, addition, follows)?)))?;
        let head = [Self::mode(mode, ty, inner.len())];
        let (before, after) = (&operands[..start], &operands[start + old.len()..]);
        Some([before, &head, &inner, after].concat())
    }

    fn mode(decl: DeclId, ty: Type, len: usize) -> Operand {
        let len = len as u16;
        Operand::Mode { decl, ty, len }
    }

    /// The stepping mode that loads from the same address as this one, and its operands.
    fn stepped(
        &self,
        mode: DeclId,
        ty: Type,
        operands: &[Operand],
        addition: Addition,
        follows: bool,
    ) -> Option<(DeclId, Vec<Operand>)> {
        let [
            Pattern::Op(load @ (Op::Load | Op::LoadCode), ..),
            ref address @ ..,
        ] = *self.machine.pattern(mode)
        else {
            return None;
        };
        let (_, offset) = self.sum(&mut &address[..], operands)?;
        let register = (operands.iter()).find(|operand| matches!(operand, Operand::Reg(_)))?;
        let from_old_value = offset + if follows { addition.amount } else { 0 };
        let (_, id, _) = self.forms(addition.amount, ty).find(|&(form, id, step)| {
            matches!(*form.pattern, [Pattern::Op(op, loaded, _), _] if (op, loaded) == (load, ty))
                && from_old_value == if step.is_first { addition.amount } else { 0 }
                && self.machine.admits(id, 0, register, Storage::Stack)
        })?;
        Some((id, vec![*register]))
    }

    /// The branch that does the addition first and then this one's test, and its operands.
    fn looping(
        &self,
        id: DeclId,
        operands: &[Operand],
        addition: Addition,
    ) -> Option<(DeclId, Vec<Operand>)> {
        let target = *(operands.iter()).find(|operand| matches!(operand, Operand::Block(_)))?;
        let (mut test, own) = match (self.machine.pattern(id), crate::code::mir::first(operands)) {
            (
                [Pattern::Op(Op::Branch, ..), Pattern::Operand(..)],
                [Operand::Mode { decl, .. }, own @ ..],
            ) => (self.machine.pattern(*decl), own),
            ([Pattern::Op(Op::Branch, ..), test @ ..], _) => (test, operands),
            _ => return None,
        };
        let Pattern::Op(op, ..) = *test.split_off_first()? else {
            return None;
        };
        let [left, right] = <[Pattern; 2]>::try_from(test).ok()?;
        let is_counter =
            |side: Pattern| self.sum(&mut &[side][..], own) == Some((Some(addition.register), 0));
        let (op, counter, limit) = match is_counter(left) {
            true => (op, left, right),
            false => (op.mirrored().filter(|_| is_counter(right))?, right, left),
        };
        let operand = |side| match side {
            Pattern::Operand(_, number) => Some(nth(own, number)),
            _ => None,
        };
        let [counter @ Operand::Reg(register)] = operand(counter)? else {
            return None;
        };
        let constant = match self.sum(&mut &[limit][..], own) {
            Some((None, value)) => Some(value),
            _ => None,
        };

        let mut forms = self.forms(addition.amount, register.ty);
        forms.find_map(|(form, id, _)| {
            let [_, Pattern::Op(its_op, _, ty), _, its_limit] = *form.pattern else {
                return None;
            };
            // `i < 10` is also `i <= 9`.
            let shift = match (op, its_op) {
                _ if op == its_op => 0,
                (Op::Lt, Op::Le) | (Op::Ge, Op::Gt) => -1,
                (Op::Le, Op::Lt) | (Op::Gt, Op::Ge) => 1,
                _ => return None,
            };
            let fits = |value: &i64| ty.signed(*value as u128) == i128::from(*value);
            let shifted = constant
                .and_then(|value| value.checked_add(shift))
                .filter(fits);
            let limit: SmallVec<[Operand; 4]> = match (its_limit, operand(limit)) {
                (Pattern::Const(_, None, value, _), _) if shifted == Some(value) => SmallVec::new(),
                (Pattern::Operand(..), Some(limit)) if shift == 0 => limit.into(),
                (
                    Pattern::Operand(..),
                    Some(&[mode @ Operand::Mode { decl, .. }, Operand::Imm(_)]),
                ) if matches!(*self.machine.pattern(decl), [Pattern::Const(_, _, low, high)]
                        if (low..=high).contains(&shifted?)) =>
                {
                    [mode, Operand::Imm(shifted?)][..].into()
                }
                _ => return None,
            };
            let decl = self.machine.decl(id);
            let is_admitted = ty == register.ty
                && self.machine.admits(id, 0, counter, Storage::Stack)
                && (limit.first())
                    .is_none_or(|limit| self.machine.admits(id, 1, limit, Storage::Stack));
            debug_assert_eq!(decl.operands.last()?.1, OperandKind::Target);
            is_admitted.then(|| (id, [&[*counter], &limit[..], &[target]].concat()))
        })
    }
}
