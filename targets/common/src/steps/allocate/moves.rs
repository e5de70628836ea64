//! Puts the parallel moves of one gap in sequence, using only copies, spills and reloads.
//!
//! A cycle is broken through a free register, or else a spare slot. A move from memory to memory
//! goes through a free register, or else one whose contents step aside for it.

use burg_ir::id::Id;
use burg_ir::{Loc, Type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::numbering::Numbering;
use super::palette::Palette;
use crate::code::mir::{Code, Constraint, Inst, Kind, Operand, RegOperand, Role, SpillSlot, VReg};
use crate::model::register::{Reg, RegSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Reg(Reg),
    Slot(SpillSlot),
    /// The result of the instruction at this position; only a source.
    Constant(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub from: Place,
    pub to: Place,
    pub ty: Type,
}

/// What is known of the registers just after a gap.
pub(super) struct Surroundings<'a> {
    pub busy: RegSet,
    /// The registers of the bundles there, with their types.
    pub tenants: &'a dyn Fn() -> SmallVec<[(Reg, Type); 8]>,
    pub loc: Loc,
}

pub(super) struct Sequencer<'a> {
    pub code: &'a mut Code,
    /// The instructions of the block so far.
    pub output: Vec<Inst>,
    numbering: &'a Numbering,
    palette: &'a Palette<'a>,
    /// The preserved units that nothing else uses.
    unsaved: RegSet,
    pending: Vec<Move>,
    /// The registers that have their final contents.
    settled: Vec<(Reg, Type)>,
    /// How many pending moves read each unit and each slot.
    unit_readers: [u32; 128],
    slot_readers: FxHashMap<SpillSlot, u32>,
    /// Slots for use within a gap, each with whether it is taken.
    spares: Vec<(SpillSlot, bool)>,
}

impl<'a> Sequencer<'a> {
    pub fn new(
        code: &'a mut Code,
        numbering: &'a Numbering,
        palette: &'a Palette<'a>,
        unsaved: RegSet,
    ) -> Self {
        Self {
            code,
            output: Vec::new(),
            numbering,
            palette,
            unsaved,
            pending: Vec::new(),
            settled: Vec::new(),
            unit_readers: [0; 128],
            slot_readers: FxHashMap::default(),
            spares: Vec::new(),
        }
    }

    pub fn run(&mut self, moves: impl Iterator<Item = Move>, around: &Surroundings) {
        self.settled.clear();
        for next in moves {
            if next.from == next.to {
                self.settle(next);
            } else if let Some(twin) = self.twin(next.to) {
                // Two operands want one value in the same fixed register.
                twin.ty = twin.ty.max(next.ty);
            } else {
                self.count(next.from, 1);
                self.pending.push(next);
            }
        }
        while !self.pending.is_empty() {
            let before = self.pending.len();
            let mut index = 0;
            while let Some(&next) = self.pending.get(index) {
                if self.is_blocked(next) {
                    index += 1;
                    continue;
                }
                self.emit(next, around);
                self.pending.swap_remove(index);
                self.count(next.from, -1);
                self.settle(next);
            }
            if self.pending.len() == before {
                self.break_cycle(around);
            }
        }
        self.spares.iter_mut().for_each(|spare| spare.1 = false);
    }

    fn twin(&mut self, to: Place) -> Option<&mut Move> {
        let mut pending = self.pending.iter_mut();
        matches!(to, Place::Reg(_)).then(|| pending.find(|other| other.to == to))?
    }

    fn settle(&mut self, done: Move) {
        if let Place::Reg(register) = done.to {
            self.settled.push((register, done.ty));
        }
    }

    fn units(&self, place: Place) -> RegSet {
        match place {
            Place::Reg(register) => self.palette.units(register),
            _ => RegSet::EMPTY,
        }
    }

    fn count(&mut self, source: Place, change: i32) {
        let update = |readers: &mut u32| *readers = readers.strict_add_signed(change);
        for unit in self.units(source).iter() {
            update(&mut self.unit_readers[usize::from(unit.0)]);
        }
        if let Place::Slot(slot) = source {
            update(self.slot_readers.entry(slot).or_default());
        }
    }

    /// Whether the move would destroy what a pending one reads. That may be itself: a pair is
    /// never copied onto half of itself.
    fn is_blocked(&self, next: Move) -> bool {
        match next.to {
            Place::Slot(slot) => self
                .slot_readers
                .get(&slot)
                .is_some_and(|&readers| readers > 0),
            to => (self.units(to).iter()).any(|unit| self.unit_readers[usize::from(unit.0)] > 0),
        }
    }

    /// Moves a source that is in the way to a place that no move writes.
    fn break_cycle(&mut self, around: &Surroundings) {
        let (to, units) = (self.pending[0].to, self.units(self.pending[0].to));
        let blocks = |from: Place| from == to || !(self.units(from) & units).is_empty();
        let from = (self.pending.iter().map(|next| next.from))
            .find(|&from| blocks(from))
            .expect("every pending move is blocked");
        let readers = self.pending.iter().filter(|next| next.from == from);
        let ty = readers.map(|next| next.ty).max().expect("a move reads it");
        let taken = around.busy | self.unsaved | self.sources();
        let to = match self.pick(ty, self.palette.registers.holding(ty), taken) {
            Some(register) => Place::Reg(register),
            None => Place::Slot(self.spare(ty)),
        };
        self.emit(Move { from, to, ty }, around);
        for index in 0..self.pending.len() {
            if self.pending[index].from == from {
                self.pending[index].from = to;
                self.count(from, -1);
                self.count(to, 1);
            }
        }
    }

    /// The units that pending moves read.
    fn sources(&self) -> RegSet {
        let units = self.palette.environment.allocatable.iter();
        units
            .filter(|unit| self.unit_readers[usize::from(unit.0)] > 0)
            .collect()
    }

    fn pick(&self, ty: Type, among: RegSet, taken: RegSet) -> Option<Reg> {
        let usable = self.palette.usable(self.palette.home(ty)) & among;
        self.palette.first(ty, self.palette.avoiding(usable, taken))
    }

    fn spare(&mut self, ty: Type) -> SpillSlot {
        let ty = self.palette.environment.spilling.spill_type(ty);
        let spills = &mut self.code.spills;
        let known = (self.spares.iter()).position(|&(slot, taken)| !taken && spills[slot] == ty);
        let index = known.unwrap_or_else(|| {
            self.spares.push((spills.push(ty), false));
            self.spares.len() - 1
        });
        self.spares[index].1 = true;
        self.spares[index].0
    }

    fn emit(&mut self, next: Move, around: &Surroundings) {
        let in_memory = self.palette.order(next.ty).is_empty();
        match (next.from, next.to) {
            (Place::Slot(_), Place::Slot(_)) if !in_memory => {
                self.relay(next, self.palette.registers.holding(next.ty), around);
            }
            (Place::Constant(inst), to) => {
                if let Err(writable) = self.remake(inst, to, around.loc) {
                    self.relay(next, writable, around);
                }
            }
            _ => self.copy(next, around.loc),
        }
    }

    /// Moves by way of one of these registers.
    fn relay(&mut self, next: Move, among: RegSet, around: &Surroundings) {
        let targets = self.pending.iter().map(|next| self.units(next.to));
        let unwritten = targets.fold(RegSet::EMPTY, |all, units| all | units);
        let settled = self.settled.iter().map(|&(register, _)| register).collect();
        let taken = (around.busy - unwritten) | self.palette.units_of(settled) | self.sources();
        let pick = |taken| self.pick(next.ty, among, taken);
        let free = pick(taken | self.unsaved).or_else(|| pick(taken));
        let register = (free.or_else(|| pick(self.units(next.to))))
            .expect("a class with values has an allocatable register");

        let mut displaced = SmallVec::<[(Reg, Type); 2]>::new();
        if free.is_none() {
            let sources = self.pending.iter().filter_map(|next| match next.from {
                Place::Reg(register) => Some((register, next.ty)),
                _ => None,
            });
            let in_place = (around.tenants)().into_iter();
            let in_place =
                in_place.filter(|tenant| (self.palette.units(tenant.0) & unwritten).is_empty());
            for (other, ty) in sources.chain(in_place).chain(self.settled.iter().copied()) {
                if (self.palette.units(other) & self.palette.units(register)).is_empty() {
                    continue;
                }
                match displaced.iter_mut().find(|known| known.0 == other) {
                    Some(known) => known.1 = known.1.max(ty),
                    None => displaced.push((other, ty)),
                }
            }
        }
        let mut saves = SmallVec::<[Move; 2]>::new();
        for (other, ty) in displaced {
            let (from, to) = (Place::Reg(other), Place::Slot(self.spare(ty)));
            saves.push(Move { from, to, ty });
            self.copy(Move { from, to, ty }, around.loc);
        }
        let between = Place::Reg(register);
        self.emit(
            Move {
                to: between,
                ..next
            },
            around,
        );
        self.copy(
            Move {
                from: between,
                ..next
            },
            around.loc,
        );
        for Move { from, to, ty } in saves {
            self.copy(
                Move {
                    from: to,
                    to: from,
                    ty,
                },
                around.loc,
            );
            let spare = self
                .spares
                .iter_mut()
                .find(|spare| Place::Slot(spare.0) == to);
            spare.expect("it was saved in a spare slot").1 = false;
        }
    }

    fn copy(&mut self, next: Move, loc: Loc) {
        let ty = match (next.to, next.from) {
            (Place::Slot(slot), _) | (_, Place::Slot(slot)) => match self.code.spills[slot] {
                ty if self.palette.home(ty) == self.palette.home(next.ty) => ty,
                // The low part of a pair's slot.
                _ => self.palette.environment.spilling.spill_type(next.ty),
            },
            _ => next.ty,
        };
        let vreg = VReg::new(0);
        let operands = [
            operand(vreg, next.to, Role::Def, ty),
            operand(vreg, next.from, Role::Use, ty),
        ];
        self.output.push(self.code.inst(Kind::Copy, &operands, loc));
    }

    /// Repeats a constant instruction. If it cannot write the place, gives the registers that it can.
    fn remake(&mut self, position: u32, to: Place, loc: Loc) -> Result<(), RegSet> {
        let mut inst = self.numbering.insts[position as usize];
        let mut operands = SmallVec::<[Operand; 4]>::from_slice(self.code.operands(&inst));
        let (index, result) = (operands.iter().enumerate())
            .find_map(|(index, operand)| match operand {
                Operand::Reg(result) => Some((index, *result)),
                _ => None,
            })
            .expect("a constant instruction has a result");
        let Constraint::Class(class) = result.constraint else {
            unreachable!("a constant that is repeated has a class");
        };
        let class = self.palette.registers.class(class);
        if matches!(to, Place::Reg(register) if !(class.set | class.reserved).contains(register)) {
            return Err(class.set);
        }
        if let Place::Slot(slot) = to {
            let spilling = self.palette.environment.spilling;
            let fits = self.code.spills[slot] == result.ty;
            match fits
                .then(|| spilling.fold(&inst, &operands, index))
                .flatten()
            {
                Some(kind) => inst.kind = kind,
                None => return Err(class.set),
            }
        }
        operands[index] = operand(result.vreg, to, result.role, result.ty);
        inst.loc = loc;
        self.output.push(self.code.with_operands(&inst, &operands));
        Ok(())
    }
}

fn operand(vreg: VReg, place: Place, role: Role, ty: Type) -> Operand {
    match place {
        Place::Reg(reg) => Operand::Reg(RegOperand {
            reg,
            ..RegOperand::new(vreg, role, Constraint::Fixed(reg), ty)
        }),
        Place::Slot(slot) => Operand::Spilled {
            vreg,
            role,
            ty,
            slot,
        },
        Place::Constant(_) => unreachable!("a constant is remade, not copied"),
    }
}
