//! The functions that are not entered or left as others are: handlers of interrupts, which have
//! more around their frames, and naked functions, which have no frame.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Function, Handler, Type};

use super::late::{self, Task};
use super::route;
use super::writer::Writer;
use crate::code::listing::Item;
use crate::code::mir::{Code, Inst, Kind, MachineBlock, Operand};
use crate::code::ways::Direction;
use crate::code::{Error, Unit};
use crate::model::{Interrupts, Reg, RegSet};

pub(super) enum Entry {
    Naked,
    Handler(Wrapper),
}

/// What a handler has around the code of an ordinary function.
pub(super) struct Wrapper {
    interrupts: Box<Interrupts>,
    kind: Handler,
    /// The label of the ordinary function, if that has to be called.
    label: String,
    /// In the order of saving, each with its offset among them.
    saved: Vec<(Reg, Type, u64)>,
    size: u64,
}

impl Entry {
    /// `None` for an ordinary function. `has_locals` says whether it keeps anything on the stack.
    pub fn of(unit: &Unit, function: &Function, has_locals: bool) -> Result<Option<Self>, Error> {
        let fault = |message: &str| Err(unit.unsupported(function, function.loc, message.into()));
        match (function.attributes.handler, unit.interrupts) {
            (Some(_), None) => fault("this target has no interrupt handlers"),
            _ if function.attributes.naked && has_locals => {
                fault("it is naked, but its statements need a stack frame")
            }
            _ if function.attributes.naked => Ok(Some(Self::Naked)),
            (Some(kind), Some(interrupts)) => {
                let wrapper = Wrapper::new(unit, function, kind, interrupts);
                Ok(Some(Self::Handler(wrapper)))
            }
            (None, _) => Ok(None),
        }
    }

    /// The bytes of stack that it takes beyond the ordinary frame.
    pub fn stack(&self) -> u64 {
        match self {
            Self::Naked => 0,
            Self::Handler(wrapper) => wrapper.interrupts.overhead + wrapper.size,
        }
    }

    /// A naked function returns by running off its end, so each of its ways out leads there.
    pub fn join_exits(&self, code: &mut Code, items: &mut IdVec<Block, Vec<Item>>) {
        if !matches!(self, Self::Naked) {
            return;
        }
        let end = code.blocks.push(MachineBlock::default());
        items.push(Vec::new());
        for &block in &code.order {
            let block = &mut code.blocks[block];
            if block.successors.is_empty() {
                (block.exits, block.successors) = (0, [end].into_iter().collect());
            }
        }
        code.order.push(end);
    }

    /// Writes the instruction if it is the entry or a return.
    pub fn expand(&self, out: &mut Writer, inst: &Inst) -> bool {
        out.set_loc(inst.loc);
        let free = out.unit.volatile;
        match (self, inst.kind) {
            (Self::Naked, Kind::Entry | Kind::Return) => {}
            (Self::Handler(wrapper), Kind::Entry) => {
                wrapper.enter(out);
                out.frame(free, |frame, out| frame.prologue(out));
            }
            (Self::Handler(wrapper), Kind::Return) if wrapper.interrupts.call.is_none() => {
                out.frame(free, |frame, out| frame.epilogue(out));
                wrapper.leave(out);
            }
            _ => return false,
        }
        true
    }
}

impl Wrapper {
    fn new(unit: &Unit, function: &Function, kind: Handler, interrupts: Interrupts) -> Self {
        let (machine, layout) = (unit.machine, &unit.module.layout);
        let mut registers = Vec::new();
        for part in unit.saves(function.symbol).iter() {
            let holder = machine.holder(part).unwrap_or((part, machine.pointer()));
            registers.extend(Some(holder).filter(|it| !registers.contains(it)));
        }
        registers.sort_by_key(|&(register, _)| row(&interrupts, register));
        let mut size = 0u64;
        let place = |(register, ty)| {
            let offset = size.next_multiple_of(layout.align_of(ty).into());
            size = offset + layout.size_of(ty);
            (register, ty, offset)
        };
        let saved = registers.into_iter().map(place).collect();
        Self {
            interrupts: Box::new(interrupts),
            kind,
            label: format!("{}{}h", unit.assembly.local_prefix, function.symbol.index()),
            saved,
            size: size.next_multiple_of(unit.stack_align.into()),
        }
    }

    fn enter(&self, out: &mut Writer) {
        if self.kind == Handler::Interrupt {
            lines(out, self.interrupts.unmask);
        }
        lines(out, self.interrupts.enter);
        self.transfer(out, Direction::Store);
        if let Some(call) = self.interrupts.call {
            lines(out, &call.replace("{}", &self.label));
            self.leave(out);
            lines(out, &format!("{}:", self.label));
        }
    }

    fn leave(&self, out: &mut Writer) {
        self.transfer(out, Direction::Load);
        lines(out, self.interrupts.leave);
    }

    fn transfer(&self, out: &mut Writer, direction: Direction) {
        let (unit, is_store) = (out.unit, matches!(direction, Direction::Store));
        if !self.interrupts.pushes.is_empty() {
            let mut saved = self.saved.clone();
            if !is_store {
                saved.reverse();
            }
            for (register, ty, _) in saved {
                let (_, push, pop) = self.interrupts.pushes[row(&self.interrupts, register)];
                let name = unit.machine.tables.registers.info(register).spellings[ty as usize];
                lines(
                    out,
                    &(if is_store { push } else { pop }).replace("{}", name),
                );
            }
            return;
        }
        let stack = unit.stack.pointer;
        let before = (out.free, out.may_withhold);
        (out.free, out.idle, out.may_withhold) = (RegSet::EMPTY, RegSet::EMPTY, false);
        let shift = |out: &mut Writer, amount: i64| {
            let (to, from) = (stack, stack);
            if amount != 0 {
                late::write(out, Task::Sum { to, from, amount }, RegSet::EMPTY);
            }
        };
        shift(out, if is_store { -(self.size as i64) } else { 0 });
        for &(register, ty, offset) in &self.saved {
            let place = Operand::Frame(stack, offset as i64 + unit.stack.bias);
            route::transfer(out, direction, register, ty, place);
        }
        shift(out, if is_store { 0 } else { self.size as i64 });
        (out.free, out.may_withhold) = before;
    }
}

/// The row of [`Interrupts::pushes`] for a register: the last, if none takes it.
fn row(interrupts: &Interrupts, register: Reg) -> usize {
    let mut rows = interrupts.pushes.iter();
    let found = rows.position(|(list, ..)| list.is_empty() || list.contains(&register));
    found.unwrap_or(interrupts.pushes.len().saturating_sub(1))
}

fn lines(out: &mut Writer, text: &str) {
    let lines = text.split([';', '\n']).map(str::trim);
    let lines = lines.filter(|line| !line.is_empty());
    out.items.extend(lines.map(|line| Item::Text(line.into())));
}
