//! Gives registers to the few instructions that are selected after allocation: sums for the frame,
//! pushes, returns and jumps. Their classes, ties, scratch registers and clobbers count as any other
//! instruction's do, and they may change only the registers that are free where they stand.

use smallvec::SmallVec;

use crate::code::mir::{Code, Constraint, Inst, Operand, RegOperand, Role, VReg};
use crate::model::{Machine, Reg, RegSet};

/// How many free registers are tried for one operand.
const MOST_CHOICES: usize = 3;

pub(super) struct Problem<'a> {
    pub machine: &'static Machine,
    pub code: &'a Code,
    pub insts: &'a [Inst],
    /// The value that they start from, and where it is.
    pub input: Option<(VReg, Reg)>,
    /// The value that they make, and where it must go.
    pub output: Option<(VReg, Reg)>,
    /// The output's register is the stack pointer, so it may never hold anything else; but it may
    /// start as a copy of the input, if that is no higher.
    pub is_stack: bool,
    pub may_copy_to_stack: bool,
    /// The registers that may be changed, the best first.
    pub free: &'a [Reg],
    /// The units that no clobber may touch, unless they are free.
    pub precious: RegSet,
    /// A reserved register may stand for an operand of any class, and not just of the whole.
    pub is_lenient: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Copy {
        to: Reg,
        from: Reg,
    },
    /// The operand at this position of [`Code::operands`] gets this register.
    Assign(usize, Reg),
    Emit(Inst),
}

/// The search so far.
#[derive(Clone, Default)]
pub(super) struct Solution {
    pub actions: SmallVec<[Action; 8]>,
    /// Where each value is that is still to be read.
    live: SmallVec<[(VReg, Reg); 3]>,
    /// The units of the current instruction's inputs, and of what it writes early.
    read: RegSet,
    early: RegSet,
    /// The free units that have been changed.
    pub changed: RegSet,
}

impl Solution {
    fn place(&self, value: VReg) -> Reg {
        let found = self.live.iter().find(|it| it.0 == value);
        found.expect("a value is made before it is read").1
    }
}

impl Problem<'_> {
    pub fn solve(&self) -> Option<Solution> {
        let mut start = Solution::default();
        start.live.extend(self.input);
        self.inst(0, start)
    }

    fn units(&self, register: Reg) -> RegSet {
        self.machine.tables.registers.units(register)
    }

    fn admits(&self, constraint: Constraint, register: Reg) -> bool {
        let (machine, registers) = (self.machine, &self.machine.tables.registers);
        let class = match constraint {
            Constraint::Fixed(only) => return only == register,
            Constraint::Class(class) => registers.class(class),
        };
        let whole = registers.class(machine.home(machine.pointer()));
        (class.set | class.reserved).contains(register)
            || self.is_lenient
                && (class.set - whole.set).is_empty()
                && whole.reserved.contains(register)
    }

    fn inst(&self, index: usize, mut state: Solution) -> Option<Solution> {
        let Some(inst) = self.insts.get(index) else {
            if let Some((value, to)) = self.output {
                let from = state.place(value);
                state.actions.push(Action::Copy { to, from });
            }
            return Some(state);
        };
        let clobbers = self.code.clobbered(inst) & self.precious;
        if !clobbers
            .iter()
            .all(|unit| self.free.iter().any(|&it| self.units(it).contains(unit)))
        {
            return None;
        }
        (state.read, state.early) = (RegSet::EMPTY, RegSet::EMPTY);
        state.changed |= clobbers;
        // A plain result comes last, as it may take the register of an input.
        let operands = inst.range().zip(self.code.operands(inst));
        let mut operands: SmallVec<[_; 4]> = operands
            .filter_map(|(position, operand)| match *operand {
                Operand::Reg(operand) => Some((position, operand)),
                _ => None,
            })
            .collect();
        operands.sort_by_key(|(_, operand)| match operand.role {
            Role::Modify(_) | Role::EarlyModify(_) | Role::Use => 0,
            Role::EarlyDef => 1,
            Role::Def => 2,
        });
        self.operands(index, &operands, state)
    }

    fn operands(
        &self,
        index: usize,
        rest: &[(usize, RegOperand)],
        mut state: Solution,
    ) -> Option<Solution> {
        let Some((&(position, operand), rest)) = rest.split_first() else {
            let inst = self.insts[index];
            state.live.retain(|it| self.is_read_after(index, it.0));
            let own = |value| self.defines(&inst, value);
            let mut passing = state.live.iter().filter(|it| !own(it.0));
            if passing.any(|it| !(self.units(it.1) & self.code.clobbered(&inst)).is_empty()) {
                return None;
            }
            state.actions.push(Action::Emit(inst));
            return self.inst(index + 1, state);
        };
        let source = source(&operand).map(|value| state.place(value));
        let to = self.output.map(|it| it.1);
        let is_output = self.output.is_some_and(|it| it.0 == operand.vreg);
        let is_final = is_output && operand.role != Role::Use;
        let (first, last) = if is_final { (to, None) } else { (None, to) };
        let suits = |&register: &Reg| self.admits(operand.constraint, register);
        let free = self.free.iter().copied().filter(suits).take(MOST_CHOICES);
        let known = first.into_iter().chain(source).filter(suits);
        let mut choices = known.chain(free).chain(last.filter(suits));
        choices.find_map(|register| {
            let mut state = self.choose(index, &operand, register, is_final, &state)?;
            state.actions.push(Action::Assign(position, register));
            self.operands(index, rest, state)
        })
    }

    /// The state once the operand has that register, if it may.
    fn choose(
        &self,
        index: usize,
        operand: &RegOperand,
        register: Reg,
        is_final: bool,
        state: &Solution,
    ) -> Option<Solution> {
        let (units, value) = (self.units(register), source(operand));
        let from = value.map(|value| state.place(value));
        let is_clobbered = !(units & self.code.clobbered(&self.insts[index])).is_empty();
        if is_clobbered && operand.constraint != Constraint::Fixed(register) {
            return None;
        }
        let is_in_place = from == Some(register);
        let changes = operand.role != Role::Use || !is_in_place;
        let is_free = self.free.contains(&register);
        if changes {
            let is_target = self.output.is_some_and(|it| it.1 == register)
                && (!self.is_stack
                    || is_final && (from.is_none() || is_in_place || self.may_copy_to_stack));
            let is_late = operand.role == Role::Def;
            let is_needed = |other: VReg| match is_late || is_in_place && Some(other) == value {
                true => self.is_read_after(index, other),
                false => true,
            };
            let holds = |&(other, place): &(VReg, Reg)| {
                !(self.units(place) & units).is_empty() && is_needed(other)
            };
            let taken = if is_late {
                state.early
            } else {
                state.early | state.read
            };
            if !(is_free || is_target)
                || state.live.iter().any(holds)
                || !(units & taken).is_empty()
            {
                return None;
            }
        }
        let mut state = state.clone();
        if let Some(from) = from.filter(|_| !is_in_place) {
            state.actions.push(Action::Copy { to: register, from });
        }
        if changes && is_free {
            state.changed |= units;
        }
        match operand.role {
            Role::Use => state.read |= units,
            _ => {
                state.early |= units;
                state.live.push((operand.vreg, register));
            }
        }
        Some(state)
    }

    fn defines(&self, inst: &Inst, value: VReg) -> bool {
        let mut operands = self.code.operands(inst).iter();
        operands
            .any(|it| matches!(it, Operand::Reg(it) if it.vreg == value && it.role != Role::Use))
    }

    fn is_read_after(&self, index: usize, value: VReg) -> bool {
        let mut later = (self.insts[index + 1..].iter()).flat_map(|inst| self.code.operands(inst));
        self.output.is_some_and(|it| it.0 == value)
            || later.any(|it| matches!(it, Operand::Reg(it) if source(it) == Some(value)))
    }
}

/// The value that an operand reads.
fn source(operand: &RegOperand) -> Option<VReg> {
    match operand.role {
        Role::Use => Some(operand.vreg),
        Role::Modify(source) | Role::EarlyModify(source) => Some(source),
        Role::Def | Role::EarlyDef => None,
    }
}
