//! Writes prologues, epilogues and other code over physical registers, by selecting it from the
//! description or as text.

use burg_ir::id::Id;
use burg_ir::{Loc, Op, Slot, Type};

use crate::code::Unit;
use crate::code::layout::Layout;
use crate::code::listing::{Item, Step};
use crate::code::mir::{Constraint, Inst, Kind, Operand, RegOperand, Role, VReg};
use crate::code::probe::Direction;
use crate::code::reduce::Reducer;
use crate::model::forest::{NodeId, Register};
use crate::model::frame_writer::Command;
use crate::model::tables::Pattern;
use crate::model::{Frame, FrameWriter, Reg};

pub(super) struct Writer<'a> {
    pub unit: &'a Unit<'a>,
    pub layout: &'a Layout,
    pub reducer: Reducer,
    pub items: Vec<Item>,
    pub renames: Vec<(Reg, Reg)>,
    /// A template's offset was out of reach, and there is no temporary register.
    pub lacks_temporary: bool,
    /// The bytes of arguments that have been pushed for the next call.
    pub pushed: u64,
}

impl Writer<'_> {
    /// Writes what a part of the target's [`Frame`] says.
    pub fn frame(&mut self, part: fn(&dyn Frame, &mut FrameWriter)) {
        let (unit, layout, needs) = (self.unit, self.layout, self.layout.needs);
        let saved: Vec<Reg> = layout.saved.iter().map(|saved| saved.register).collect();
        let mut said = FrameWriter {
            machine: unit.machine,
            stack: &unit.stack,
            size: layout.size,
            saved: &saved,
            written: needs.written,
            is_leaf: !(needs.has_calls
                || needs.is_dynamic
                || needs.got_pointer
                || layout.has_locals),
            uses_frame_pointer: needs.frame_pointer,
            is_dynamic: needs.is_dynamic,
            uses_got: needs.got_pointer,
            note: needs.note,
            commands: Vec::new(),
        };
        part(unit.target.frame(), &mut said);
        said.commands
            .into_iter()
            .for_each(|command| self.obey(command));
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Text(text) => {
                let stretches: Vec<_> = text.split(";;").map(|it| it.replace(';', "\n")).collect();
                for line in stretches.join(";").lines() {
                    self.items.push(Item::Text(line.trim().into()));
                }
            }
            Command::Popped(register) => {
                self.record(Step::Lower(-(self.word() as i64)));
                self.record(Step::Restore(register));
            }
            Command::Shifted(amount) => self.record(Step::Shift(-amount)),
            Command::OpenedWindow(outer) => self.record(Step::Window(outer)),
            Command::Rename { from, to } => self.renames.push((from, to)),
            Command::Add { to, from, amount } => self.add(to, from, amount),
            Command::Push(register) => self.push(register),
            Command::Return => self.declared_return(),
            Command::Save => self.transfer_saved(Direction::Store),
            Command::Restore => self.transfer_saved(Direction::Load),
        }
    }

    fn add(&mut self, to: Reg, from: Reg, amount: i64) {
        self.sum(to, from, amount);
        let (stack, frame) = (self.unit.stack.pointer, self.unit.stack.frame_pointer);
        if (to, from) == (stack, stack) && amount != 0 {
            self.record(Step::Lower(-amount));
        } else if (to, from) == (frame, stack) {
            self.record(Step::Anchor(amount));
        } else if (to, from) == (stack, frame) {
            self.record(Step::Reset(amount));
        }
    }

    fn sum(&mut self, to: Reg, from: Reg, amount: i64) {
        let pointer = self.unit.machine.pointer();
        if amount == 0 {
            return self.copy(to, from, pointer);
        }
        let (base, result) = (self.vreg(pointer), self.vreg(pointer));
        let forest = &mut self.reducer.forest;
        let held = if to == from {
            Register::Dying(base)
        } else {
            Register::Live(base)
        };
        let left = forest.register(pointer, held);
        let [difference, sum] = [(Op::Sub, -amount), (Op::Add, amount)].map(|(op, amount)| {
            let right = forest.leaf(
                Op::Const,
                pointer,
                Operand::Imm(pointer.signed(amount as u128) as i64),
            );
            forest.add(op, pointer, &[left, right])
        });
        let cost = |node| forest.total(node).unwrap_or(u64::MAX);
        let sum = if amount < 0 && cost(difference) <= cost(sum) {
            difference
        } else {
            sum
        };
        self.reducer.value_into(sum, result);
        if self.unit.stack.temporary.is_none() && !self.selected_uses_only(&[base, result]) {
            let plain = std::mem::take(&mut self.reducer.insts);
            if !self.select_as_slot(result, from, amount, to == from) {
                self.reducer.insts = plain;
            }
        }
        self.assign(&[(base, from), (result, to)]);
    }

    fn selected_uses_only(&self, vregs: &[VReg]) -> bool {
        let (insts, code) = (&self.reducer.insts, &self.reducer.code);
        let mut operands = insts.iter().flat_map(|inst| code.operands(inst));
        operands.all(|operand| !matches!(operand, Operand::Reg(it) if !vregs.contains(&it.vreg)))
    }

    /// Selects a sum as the address of a slot, which even a description with no `Add` of a constant
    /// has. Says whether that serves: a template of several lines may write before it reads.
    fn select_as_slot(&mut self, result: VReg, base: Reg, offset: i64, in_place: bool) -> bool {
        let (machine, stack) = (self.unit.machine, self.unit.stack);
        let slot = Operand::Slot(Slot::new(0), 0);
        let node = self.reducer.forest.leaf(Op::Slot, machine.pointer(), slot);
        self.reducer.value_into(node, result);
        let [inst] = self.reducer.insts[..] else {
            return false;
        };
        for operand in self.reducer.code.operands_mut(&inst) {
            if let Operand::Slot(..) = operand {
                *operand = Operand::Frame(base, offset);
            }
        }
        let is_one_line = matches!(inst.kind, Kind::Decl(id) if machine.decl(id).lines == 1);
        (is_one_line || !in_place)
            && stack
                .reach
                .is_none_or(|reach| offset.unsigned_abs() <= reach)
            && self.reducer.code.clobbered(&inst).is_empty()
            && self.selected_uses_only(&[result])
    }

    /// Writes the description's `Push` of a register that holds a pointer.
    fn push(&mut self, register: Reg) {
        let pointer = self.unit.machine.pointer();
        let value = self.vreg(pointer);
        let kid = self.reducer.forest.register(pointer, Register::Live(value));
        self.statement(Op::Push, &[kid], &[(value, register)]);
        self.record(Step::Lower(self.word() as i64));
        self.record(Step::Save(register, 0, self.word()));
    }

    /// Writes the description's `Return`.
    pub fn declared_return(&mut self) {
        self.reducer.forest.implied.note = self.layout.needs.note;
        self.statement(Op::Return, &[], &[]);
    }
}

fn physical(register: Reg, role: Role, ty: Type) -> Operand {
    Operand::Reg(RegOperand {
        reg: register,
        ..RegOperand::new(VReg::new(0), role, Constraint::Fixed(register), ty)
    })
}

impl Writer<'_> {
    fn vreg(&mut self, ty: Type) -> VReg {
        self.reducer.code.vregs.push(ty)
    }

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
        // This block may lie between two that push for one call, but it does not run between them.
        self.pushed = 0;
        for saved in &self.layout.saved {
            let offset = (self.layout.size - saved.depth) as i64;
            let place = Operand::Frame(self.unit.stack.pointer, offset);
            self.transfer(direction, saved.register, saved.ty, place);
            self.record(match direction {
                Direction::Store => {
                    Step::Save(saved.register, offset, self.unit.machine.bytes(saved.ty))
                }
                Direction::Load => Step::Restore(saved.register),
            });
        }
    }

    pub fn statement(&mut self, op: Op, kids: &[NodeId], registers: &[(VReg, Reg)]) {
        let node = self.reducer.forest.add(op, Type::Void, kids);
        self.reducer.statement(node, &[]);
        self.assign(registers);
    }

    pub fn set_loc(&mut self, loc: Loc) {
        self.reducer.loc = loc;
    }

    fn temporary(&mut self) -> Reg {
        self.lacks_temporary |= self.unit.stack.temporary.is_none();
        self.unit.stack.temporary.unwrap_or(self.unit.stack.pointer)
    }

    /// Writes what has been selected, with these registers and otherwise the temporary one.
    fn assign(&mut self, registers: &[(VReg, Reg)]) {
        self.reducer.forest.clear();
        for mut inst in std::mem::take(&mut self.reducer.insts) {
            inst.cover = 0;
            for index in inst.range() {
                let Operand::Reg(mut operand) = self.reducer.code.operands[index] else {
                    continue;
                };
                let mut find = |vreg| {
                    let given = registers.iter().find(|&&(other, _)| other == vreg);
                    given.map_or_else(|| self.temporary(), |&(_, register)| register)
                };
                operand.reg = find(operand.vreg);
                if let Role::Modify(source) | Role::EarlyModify(source) = operand.role {
                    let source = find(source);
                    self.copy(operand.reg, source, operand.ty);
                }
                self.reducer.code.operands[index] = Operand::Reg(operand);
            }
            self.items.push(Item::Inst(inst));
        }
    }

    pub fn copy(&mut self, to: Reg, from: Reg, ty: Type) {
        if to != from {
            let held = self.unit.machine.held(ty);
            let operands = [(to, Role::Def), (from, Role::Use)]
                .map(|(r, role)| physical(r, role, held.copy_type));
            let inst = self
                .reducer
                .code
                .inst(Kind::Decl(held.copy), &operands, self.reducer.loc);
            self.items.push(Item::Inst(inst));
        }
    }

    /// Stores a register in the frame, or loads it from there.
    pub fn transfer(&mut self, direction: Direction, register: Reg, ty: Type, place: Operand) {
        let template = &self.unit.machine.transfers(ty)[direction as usize];
        let inst = self.reducer.code.inst(
            Kind::Decl(template.decl),
            &template.operands,
            self.reducer.loc,
        );
        for operand in self.reducer.code.operands_mut(&inst) {
            match operand {
                Operand::Reg(operand) => operand.reg = register,
                Operand::Slot(..) => *operand = place,
                _ => {}
            }
        }
        self.place(inst);
    }

    /// Keeps offsets from the stack pointer right while arguments are pushed.
    fn follow_pushes(&mut self, inst: &Inst) {
        if self.pushed > 0 {
            for operand in self.reducer.code.operands_mut(inst) {
                if let Operand::Frame(base, offset) = operand
                    && *base == self.unit.stack.pointer
                {
                    *offset += self.pushed as i64;
                }
            }
        }
        let (Kind::Decl(id), machine) = (inst.kind, self.unit.machine) else {
            return;
        };
        match machine.pattern(id).first() {
            Some(&Pattern::Op(Op::Push, _, ty)) => self.pushed += machine.bytes(ty),
            Some(Pattern::Op(Op::Call, ..)) => self.pushed = 0,
            _ => {}
        }
    }

    /// Writes an instruction, after bringing its slot within reach.
    pub fn place(&mut self, inst: Inst) {
        let before = self.pushed;
        self.follow_pushes(&inst);
        if let Some(reach) = self.unit.stack.reach {
            let mut is_first = true;
            for index in inst.range() {
                if let Operand::Frame(base, offset) = self.reducer.code.operands[index]
                    && offset.unsigned_abs() > reach
                {
                    self.lacks_temporary |= !std::mem::take(&mut is_first);
                    let temporary = self.temporary();
                    self.sum(temporary, base, offset);
                    self.reducer.code.operands[index] = Operand::Frame(temporary, 0);
                }
            }
        }
        self.items.push(Item::Inst(inst));
        if self.pushed != before {
            self.record(Step::Shift(self.pushed as i64 - before as i64));
        }
    }
}
