//! Follows what each register holds, through a block and those that only it leads to. A copy or a
//! constant that is there already goes, and an operand is read from where its value came from.

use burg_ir::id::IdVec;
use burg_ir::{Block, Op, Type};
use smallvec::SmallVec;

use crate::code::mir::{
    Code, Constraint, Inst, Kind, Operand, RegOperand, Role, SpillSlot, Storage,
};
use crate::model::{Machine, Reg, RegSet};

/// How many slots and constants are remembered.
const REMEMBERED: usize = 8;

/// What a unit holds: equal numbers for equal bits, of which so many are known to be.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Content {
    number: u32,
    bits: u32,
}

type Contents = SmallVec<[Content; 4]>;

/// Something outside the registers that one may be a copy of.
#[derive(Clone, PartialEq)]
enum Origin {
    Slot(SpillSlot, Type),
    /// An instruction without its result.
    Constant(Kind, Type, SmallVec<[Operand; 2]>),
}

#[derive(Clone)]
struct State {
    units: Vec<Content>,
    /// When each unit was last written.
    ages: Vec<u32>,
    origins: Vec<(Origin, Contents)>,
}

struct Tracker<'a> {
    machine: &'static Machine,
    storage: Storage,
    code: &'a mut Code,
    state: State,
    clock: u32,
}

pub fn propagate(machine: &'static Machine, storage: Storage, code: &mut Code) {
    let mut entries = IdVec::<Block, u32>::filled(0, code.blocks.len());
    for &block in &code.order {
        (code.blocks[block].successors.iter()).for_each(|&next| entries[next] += 1);
    }
    let count = machine.tables.registers.all.len();
    let unknown = State {
        units: (0..count as u32)
            .map(|number| Content {
                number,
                bits: u32::MAX,
            })
            .collect(),
        ages: vec![0; count],
        origins: Vec::new(),
    };
    let mut inherited = IdVec::<Block, Option<State>>::filled(None, code.blocks.len());
    let mut tracker = Tracker {
        machine,
        storage,
        code,
        state: unknown.clone(),
        clock: count as u32,
    };
    for block in tracker.code.order.clone() {
        tracker.state = inherited[block].take().unwrap_or_else(|| unknown.clone());
        let mut insts = std::mem::take(&mut tracker.code.blocks[block].insts);
        insts.retain_mut(|inst| tracker.step(inst));
        tracker.code.blocks[block].insts = insts;
        for &next in &tracker.code.blocks[block].successors {
            inherited[next] = (entries[next] == 1).then(|| tracker.state.clone());
        }
    }
}

impl Tracker<'_> {
    fn parts(&self, register: Reg) -> SmallVec<[usize; 4]> {
        match self.machine.tables.registers.info(register).parts {
            [] => [usize::from(register.0)][..].into(),
            parts => parts.iter().map(|it| usize::from(it.0)).collect(),
        }
    }

    /// What an operand of that type sees of a register.
    fn contents(&self, register: Reg, ty: Type) -> Contents {
        let parts = self.parts(register);
        let seen = |&unit: &usize| Content {
            bits: self.state.units[unit]
                .bits
                .min(ty.bits() / parts.len() as u32),
            ..self.state.units[unit]
        };
        parts.iter().map(seen).collect()
    }

    fn holds(&self, register: Reg, ty: Type, contents: &[Content]) -> bool {
        let is_whole = contents.iter().map(|it| it.bits).sum::<u32>() == ty.bits();
        is_whole && self.contents(register, ty)[..] == *contents
    }

    fn write(&mut self, register: Reg, contents: &[Content]) {
        for (index, unit) in self.parts(register).into_iter().enumerate() {
            self.clock += 1;
            let (number, bits) = (self.clock, u32::MAX);
            self.state.units[unit] = contents
                .get(index)
                .copied()
                .unwrap_or(Content { number, bits });
            self.state.ages[unit] = self.clock;
        }
    }

    /// Of these registers, the one that has had the operand's value for longest.
    fn oldest(&self, operand: &RegOperand, among: RegSet) -> Option<Reg> {
        let contents = self.contents(operand.reg, operand.ty);
        let age = |&register: &Reg| {
            self.parts(register)
                .iter()
                .map(|&it| self.state.ages[it])
                .max()
        };
        let holders = among
            .iter()
            .filter(|&it| self.holds(it, operand.ty, &contents));
        holders
            .min_by_key(age)
            .filter(|it| age(it) < age(&operand.reg))
    }

    fn remember(&mut self, origin: Origin, contents: Contents) {
        if self.state.origins.len() == REMEMBERED {
            self.state.origins.remove(0);
        }
        self.state.origins.push((origin, contents));
    }

    /// Gives a register what comes from there. Tells whether that changes it.
    fn fetch(&mut self, to: &RegOperand, origin: Origin) -> bool {
        let known = self.state.origins.iter().rfind(|it| it.0 == origin);
        match known.map(|it| it.1.clone()) {
            Some(contents) if self.holds(to.reg, to.ty, &contents) => return false,
            Some(contents) => self.write(to.reg, &contents),
            None => {
                self.write(to.reg, &[]);
                self.remember(origin, self.contents(to.reg, to.ty));
            }
        }
        true
    }

    /// Whether the instruction is needed.
    fn step(&mut self, inst: &mut Inst) -> bool {
        let operands = SmallVec::<[Operand; 8]>::from_slice(self.code.operands(inst));
        let is_ours = |it: &RegOperand| {
            self.machine
                .tables
                .registers
                .holding(it.ty)
                .contains(it.reg)
        };
        let is_alone = |rest: &[Operand]| !rest.iter().any(|it| matches!(it, Operand::Reg(_)));
        match (inst.kind, &operands[..]) {
            (Kind::Copy, [Operand::Reg(to), Operand::Reg(from)])
                if is_ours(to) && is_ours(from) =>
            {
                let contents = self.contents(from.reg, to.ty.min(from.ty));
                if to.reg == from.reg || self.holds(to.reg, to.ty.min(from.ty), &contents) {
                    return false;
                }
                self.shorten(inst, to, from);
                self.write(to.reg, &contents);
                true
            }
            (Kind::Copy, &[Operand::Reg(to), Operand::Spilled { slot, ty, .. }])
                if is_ours(&to) =>
            {
                self.fetch(&to, Origin::Slot(slot, ty))
            }
            (_, [Operand::Reg(to), rest @ ..])
                if inst.constant
                    && is_ours(to)
                    && is_alone(rest)
                    && self.code.clobbered(inst).is_empty() =>
            {
                self.fetch(to, Origin::Constant(inst.kind, to.ty, rest.into()))
            }
            _ => {
                self.substitute(inst);
                self.change(inst, &operands);
                true
            }
        }
    }

    /// Makes a copy of a copy read the original, if that costs no more.
    fn shorten(&mut self, inst: &Inst, to: &RegOperand, from: &RegOperand) {
        let (registers, ways) = (&self.machine.tables.registers, self.machine.copies(to.ty));
        let ways = ways.iter().filter(|way| way.to.contains(to.reg));
        let now = ways.clone().find(|way| way.from.contains(from.reg));
        let as_cheap = ways.filter(|way| now.is_none_or(|now| way.cost <= now.cost));
        let among =
            as_cheap.fold(RegSet::EMPTY, |all, way| all | way.from) & registers.holding(from.ty);
        let among = among
            .iter()
            .filter(|&it| !self.machine.overlaps(it, registers.units(to.reg)));
        if let Some(reg) = self.oldest(from, among.collect()) {
            self.code.operands_mut(inst)[1] = super::register(reg, Role::Use, from.ty);
        }
    }

    /// Makes operands read the originals of their values, where an alternative as cheap allows it.
    fn substitute(&mut self, inst: &Inst) {
        let (Kind::Decl(id), machine) = (inst.kind, self.machine) else {
            return;
        };
        let (registers, storage) = (&machine.tables.registers, self.storage);
        let mut operands = SmallVec::<[Operand; 8]>::from_slice(self.code.operands(inst));
        let changed =
            operands
                .iter()
                .fold(self.code.clobbered(inst), |all, operand| match operand {
                    Operand::Reg(it) if !matches!(it.role, Role::Use | Role::Def) => {
                        all | registers.units(it.reg)
                    }
                    _ => all,
                });
        let cost = |operands: &[Operand]| {
            let mut total = 0;
            machine.each_decl(
                id,
                &mut SmallVec::<[Operand; 8]>::from_slice(operands),
                |id, own| {
                    let cheapest = machine
                        .group(id, own, storage)
                        .and_then(|it| it.cheapest(machine, id));
                    total += machine.decl(cheapest.unwrap_or(id)).cost;
                    id
                },
            );
            total
        };
        for index in 0..operands.len() {
            let Operand::Reg(
                old @ RegOperand {
                    role: Role::Use,
                    constraint: Constraint::Class(class),
                    ..
                },
            ) = operands[index]
            else {
                continue;
            };
            let among = registers
                .class(class)
                .set
                .iter()
                .filter(|&it| !machine.overlaps(it, changed));
            if let Some(reg) = self.oldest(&old, among.collect()) {
                let before = cost(&operands);
                operands[index] = Operand::Reg(RegOperand { reg, ..old });
                if cost(&operands) > before {
                    operands[index] = Operand::Reg(old);
                }
            }
        }
        self.code.operands_mut(inst).copy_from_slice(&operands);
    }

    /// Forgets what an instruction changes.
    fn change(&mut self, inst: &Inst, operands: &[Operand]) {
        // `setjmp` may return again, and a parameter's place may be reused for a call.
        let forgets = match inst.kind {
            Kind::Decl(id) => self.machine.decl(id).root == Some(Op::Call),
            kind => kind != Kind::Copy,
        };
        if forgets {
            self.state
                .origins
                .retain(|it| !matches!(it.0, Origin::Slot(..)));
        }
        self.code
            .clobbered(inst)
            .iter()
            .for_each(|unit| self.write(unit, &[]));
        for operand in operands {
            match *operand {
                Operand::Reg(it) if it.role != Role::Use => self.write(it.reg, &[]),
                Operand::Physical(register) => self.write(register, &[]),
                Operand::Spilled { role, slot, .. } if role != Role::Use => {
                    (self.state.origins)
                        .retain(|it| !matches!(it.0, Origin::Slot(own, _) if own == slot));
                }
                _ => {}
            }
        }
        if let (Kind::Copy, &[Operand::Spilled { slot, ty, .. }, Operand::Reg(from)]) =
            (inst.kind, operands)
        {
            self.remember(Origin::Slot(slot, ty), self.contents(from.reg, ty));
        }
    }
}
