//! Writes prologues, epilogues and other code over physical registers, by selecting it from the
//! description or as text.

use burg_ir::{Endian, Loc, Op, Type};

use super::late::{self, Task};
use super::route;
use crate::code::Unit;
use crate::code::layout::Layout;
use crate::code::listing::{Item, Step};
use crate::code::mir::{DeclId, Inst, Kind, Operand, SpillSlot, Storage};
use crate::code::reduce::Reducer;
use crate::code::ways::Direction;
use crate::model::blame::{self, Culprit};
use crate::model::frame_writer::Command;
use crate::model::tables::{OperandKind, Pattern};
use crate::model::{Frame, FrameWriter, Link, Reg, RegSet};

pub(super) struct Writer<'a> {
    pub unit: &'a Unit<'a>,
    pub layout: &'a Layout,
    pub reducer: Reducer,
    pub items: Vec<Item>,
    pub renames: Vec<(Reg, Reg)>,
    /// The allocatable units that may be changed at this point.
    pub free: RegSet,
    /// More could be free here, if the function were compiled again.
    pub may_withhold: bool,
    /// The units in which some operand of the function is fixed.
    pub pinned: RegSet,
    /// What could not be written, and the units that it wants.
    pub shortage: Option<(RegSet, String)>,
    /// The bytes of arguments that this block has pushed and not yet removed.
    pub pushed: i64,
    pub storage: Storage,
    /// The units that a copy may destroy at this point.
    pub idle: RegSet,
    /// The slots in which registers can wait during a copy, and whether one more is wanted.
    pub parking: &'a [SpillSlot],
    pub wants_parking: bool,
}

impl Writer<'_> {
    /// Writes what a part of the target's [`Frame`] says, where these units hold nothing.
    pub fn frame(&mut self, free: RegSet, part: fn(&dyn Frame, &mut FrameWriter)) {
        let (unit, layout, needs) = (self.unit, self.layout, self.layout.needs);
        let saved: Vec<Reg> = layout.saved.iter().map(|saved| saved.register).collect();
        let mut said = FrameWriter {
            machine: unit.machine,
            stack: &unit.stack,
            size: layout.size,
            saved: &saved,
            saved_size: layout.saved.iter().map(|saved| saved.size).sum(),
            written: needs.written,
            is_leaf: !(needs.has_calls
                || needs.is_dynamic
                || needs.got_pointer
                || layout.has_locals),
            uses_frame_pointer: needs.frame_pointer,
            is_dynamic: needs.is_dynamic,
            uses_got: needs.got_pointer,
            note: needs.note,
            for_size: unit.options.for_size,
            commands: Vec::new(),
        };
        blame::run(Culprit::Part("Frame"), || {
            part(unit.target.frame(), &mut said)
        });
        (self.free, self.idle, self.may_withhold) = (free, free, false);
        let parking = std::mem::take(&mut self.parking);
        said.commands
            .into_iter()
            .for_each(|command| self.obey(command));
        (self.free, self.idle, self.may_withhold) = (needs.care.spare, RegSet::EMPTY, true);
        self.parking = parking;
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Text(text) => {
                let stretches: Vec<_> = text.split(";;").map(|it| it.replace(';', "\n")).collect();
                for line in stretches.join(";").lines() {
                    self.items.push(Item::Text(line.trim().into()));
                }
            }
            Command::Pushed(register) => self.note_push(register, self.saved_size(register)),
            Command::Popped(register) => {
                self.record(Step::Lower(-(self.saved_size(register) as i64)));
                self.record(Step::Restore(register));
            }
            Command::Shifted(amount) => self.record(Step::Shift(-amount)),
            Command::OpenedWindow(outer) => self.record(Step::Window(outer)),
            Command::Rename { from, to } => self.renames.push((from, to)),
            Command::Add { to, from, amount } => self.add(to, from, amount),
            Command::Push(register) => self.push(register),
            Command::Return => {
                self.reducer.forest.implied.note = self.layout.needs.note;
                self.statement(Op::Return, None);
            }
            Command::Save => self.transfer_saved(Direction::Store),
            Command::Restore => self.transfer_saved(Direction::Load),
        }
    }

    fn add(&mut self, to: Reg, from: Reg, amount: i64) {
        match amount {
            0 => self.copy(to, from, self.unit.machine.pointer()),
            _ => late::write(self, Task::Sum { to, from, amount }, RegSet::EMPTY),
        }
        let (stack, frame) = (self.unit.stack.pointer, self.unit.stack.frame_pointer);
        if (to, from) == (stack, stack) && amount != 0 {
            self.record(Step::Lower(-amount));
        } else if (to, from) == (frame, stack) {
            self.record(Step::Anchor(amount));
        } else if (to, from) == (stack, frame) {
            self.record(Step::Reset(amount));
        }
    }

    /// Gives up that many bytes of the frame's room for arguments, until they are pushed.
    pub fn raise_stack(&mut self, bytes: u64) {
        let (to, amount) = (self.unit.stack.pointer, bytes as i64);
        late::write(
            self,
            Task::Sum {
                to,
                from: to,
                amount,
            },
            RegSet::EMPTY,
        );
        self.record(Step::Shift(-amount));
        self.pushed = -amount;
    }

    fn push(&mut self, register: Reg) {
        self.statement(Op::Push, Some(register));
        self.note_push(register, self.word());
    }

    fn note_push(&mut self, register: Reg, size: u64) {
        self.record(Step::Lower(size as i64));
        self.record(Step::Save(register, 0, size));
    }

    fn saved_size(&self, register: Reg) -> u64 {
        let saved = self.layout.saved.iter().find(|it| it.register == register);
        saved.map_or(self.word(), |it| it.size)
    }

    pub fn statement(&mut self, op: Op, operand: Option<Reg>) {
        late::write(self, Task::Statement(op, operand), RegSet::EMPTY);
    }

    /// The registers that have only these units: first those that no instruction insists on, and of
    /// them those in the fewest classes.
    pub fn by_preference(&self, units: RegSet) -> Vec<Reg> {
        let registers = &self.unit.machine.tables.registers;
        let all = (0..registers.all.len() as u8).map(Reg);
        let mut list: Vec<Reg> = all
            .filter(|&it| (registers.units(it) - units).is_empty())
            .collect();
        list.sort_by_key(|&it| {
            let classes = registers
                .classes
                .iter()
                .filter(|class| class.set.contains(it));
            (self.unit.machine.overlaps(it, self.pinned), classes.count())
        });
        list
    }

    /// The units that another try could keep free for the task. A fixed operand is set up among
    /// spills and reloads, but never before a jump.
    pub fn could_withhold(&self, task: Task) -> RegSet {
        let kept = self.layout.needs.pointers(self.unit) | self.unit.fixed;
        let all = self.unit.machine.allocatable() - kept;
        match (task, self.unit.stack.link) {
            (Task::Sum { .. }, _) => all - self.pinned,
            (_, Link::Register(link)) => all | self.unit.machine.tables.registers.units(link),
            _ => all,
        }
    }

    /// Notes that the task cannot be written, unless perhaps those units are free.
    pub fn fail(&mut self, wanted: RegSet, task: Task) {
        let machine = self.unit.machine;
        let name = |register| machine.tables.registers.info(register).name;
        let message = match task {
            Task::Sum { to, from, amount } => format!(
                "no `Add`, `Sub` or `Slot` can make `{}` = `{}` + {amount} with the registers that are \
                 free: declare an `Add` of any constant for them or for the whole class, or a `Stack::temporary`",
                name(to),
                name(from)
            ),
            Task::Statement(op, _) => {
                let last = machine
                    .tables
                    .decls
                    .iter()
                    .rposition(|decl| decl.root == Some(op));
                let decl = last.map_or(format!("a `{op}`"), |id| machine.cite(DeclId(id as u16)));
                format!(
                    "{decl} needs a register that is not free where the frame or a jump uses it"
                )
            }
        };
        let (all, _) = self.shortage.get_or_insert((wanted, message));
        *all |= wanted;
    }
}

impl Writer<'_> {
    fn word(&self) -> u64 {
        self.unit.machine.bytes(self.unit.machine.pointer())
    }

    fn record(&mut self, step: Step) {
        if self.unit.dwarf.is_some() {
            self.items.push(Item::Unwind(step));
        }
    }

    fn transfer_saved(&mut self, direction: Direction) {
        if self.unit.stack.hardware_saves {
            return;
        }
        for saved in &self.layout.saved {
            let offset = (self.layout.size - saved.depth) as i64;
            let place = Operand::Frame(self.unit.stack.pointer, offset + self.unit.stack.bias);
            route::transfer(self, direction, saved.register, saved.ty, place);
            self.record(match direction {
                Direction::Store => {
                    Step::Save(saved.register, offset, self.unit.machine.bytes(saved.ty))
                }
                Direction::Load => Step::Restore(saved.register),
            });
        }
    }

    pub fn set_loc(&mut self, loc: Loc) {
        self.reducer.loc = loc;
    }

    pub fn copy(&mut self, to: Reg, from: Reg, ty: Type) {
        route::write(self, Operand::Physical(to), Operand::Physical(from), ty);
    }

    /// The address of the low part of a spill slot that has this type.
    pub fn spilled(&self, slot: SpillSlot, ty: Type) -> Operand {
        let machine = self.unit.machine;
        let offset = match self.unit.module.layout.endian {
            Endian::Big => machine.bytes(self.reducer.code.spills[slot]) - machine.bytes(ty),
            _ => 0,
        };
        self.layout.spill(slot, offset)
    }

    /// Keeps offsets from the stack pointer right while arguments are pushed.
    fn follow_pushes(&mut self, inst: &Inst) {
        if self.pushed != 0 {
            for operand in self.reducer.code.operands_mut(inst) {
                if let Operand::Frame(base, offset) = operand
                    && *base == self.unit.stack.pointer
                {
                    *offset += self.pushed;
                }
            }
        }
        let (Kind::Decl(id), machine) = (inst.kind, self.unit.machine) else {
            return;
        };
        match machine.pattern(id).first() {
            Some(&Pattern::Op(Op::Push, _, ty)) => {
                self.pushed += self.unit.module.layout.width_of(ty) as i64;
            }
            Some(Pattern::Op(Op::Call, ..)) if self.unit.target.convention().rules().pushes => {
                let operands = self.reducer.code.operands(inst);
                let popped = machine.implied(operands, id, OperandKind::Stack);
                let popped = popped.expect("a call has the operand") as u64;
                if self.layout.needs.has_landing {
                    self.record(Step::Arguments(popped));
                }
                // Earlier blocks may have pushed some, but then nothing counts from the stack pointer.
                self.pushed = (self.pushed - popped as i64).max(0);
            }
            _ => {}
        }
    }

    /// A register for the address of a distant slot, without the units that are taken.
    fn base(&mut self, taken: RegSet, from: Reg, amount: i64) -> Reg {
        let machine = self.unit.machine;
        let first = |this: &Self, units: RegSet| {
            (this.by_preference(units - taken).into_iter()).find(|&it| machine.bases().contains(it))
        };
        // A jump may have been given a register that holds fixed operands.
        let free = if self.may_withhold {
            self.free - self.pinned
        } else {
            self.free
        };
        first(self, free).unwrap_or_else(|| {
            let task = Task::Sum {
                to: from,
                from,
                amount,
            };
            let wanted = first(self, self.could_withhold(task)).filter(|_| self.may_withhold);
            let message = "no register is free to address a slot beyond `Stack::reach`: \
                           name a `Stack::temporary`";
            let (all, _) = self
                .shortage
                .get_or_insert((RegSet::EMPTY, message.to_owned()));
            *all |= wanted.map_or(RegSet::EMPTY, |it| machine.tables.registers.units(it));
            wanted.unwrap_or(from)
        })
    }

    /// The units of an instruction's operands, among them those that it clobbers.
    pub fn named(&self, inst: &Inst) -> RegSet {
        let operands = self.reducer.code.operands(inst).iter();
        let registers = operands.filter_map(|operand| match operand {
            Operand::Reg(operand) => Some(operand.reg),
            _ => None,
        });
        (self.unit.machine.tables.registers).units_of(registers.collect())
    }

    /// Moves the frame pointer to an instruction's one distant slot and back, if it may move.
    fn visit(&mut self, inst: Inst) -> Option<()> {
        let (stack, Kind::Decl(id)) = (self.unit.stack, inst.kind) else {
            return None;
        };
        let (operands, root) = (
            self.reducer.code.operands(&inst),
            self.unit.machine.decl(id).root,
        );
        let mut slots =
            (0..operands.len()).filter(|&it| matches!(operands[it], Operand::Frame(..)));
        let (Some(index), None) = (slots.next(), slots.next()) else {
            return None;
        };
        let Operand::Frame(from, amount) = operands[index] else {
            return None;
        };
        let goes_on =
            root.is_none_or(|op| op == Op::Store || op.effect() < burg_ir::Effect::Writes);
        if amount.unsigned_abs() <= stack.reach? || from != stack.frame_pointer || !goes_on {
            return None;
        }
        if let (Some(Op::Slot), [Operand::Reg(result), _]) = (root, operands) {
            let to = result.reg;
            late::write(self, Task::Sum { to, from, amount }, RegSet::EMPTY);
            return Some(());
        }
        self.reducer.code.operands_mut(&inst)[index] = Operand::Frame(from, 0);
        self.add(from, from, amount);
        self.items.push(Item::Inst(inst));
        self.add(from, from, -amount);
        Some(())
    }

    /// Writes an instruction, after bringing its slot within reach.
    pub fn place(&mut self, inst: Inst) {
        if self.unit.stack.is_indirect && self.visit(inst).is_some() {
            return;
        }
        let before = self.pushed;
        self.follow_pushes(&inst);
        let (mut bases, reach) = (RegSet::EMPTY, self.unit.stack.reach);
        let distant = |operand: &Operand| match *operand {
            Operand::Frame(from, amount) if amount.unsigned_abs() > reach? => Some((from, amount)),
            _ => None,
        };
        for index in inst.range().filter(|_| reach.is_some()) {
            let operands = &self.reducer.code.operands[index..inst.range().end];
            if let Some((from, amount)) = distant(&operands[0]) {
                // Any sum may work in the temporary register, so only the last can stay there.
                let is_last = operands[1..].iter().all(|it| distant(it).is_none());
                let temporary = self.unit.stack.temporary.filter(|_| is_last);
                let to =
                    temporary.unwrap_or_else(|| self.base(bases | self.named(&inst), from, amount));
                late::write(self, Task::Sum { to, from, amount }, bases);
                bases |= self.unit.machine.tables.registers.units(to);
                self.reducer.code.operands[index] = Operand::Frame(to, 0);
            }
        }
        self.items.push(Item::Inst(inst));
        if self.pushed != before {
            self.record(Step::Shift(self.pushed - before));
        }
    }
}
