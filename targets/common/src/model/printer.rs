//! What the generated printers write through: text, and the operands of one instruction.

use std::fmt::{self, Write};

use burg_ir::id::Id;
use burg_ir::{Block, Symbol, Type};

use super::blame::{self, Culprit};
use super::{CodeAddress, Machine, names};
use crate::model::forest::SymbolRef;
use crate::model::operand::{DeclId, Operand, positions};
use crate::model::register::Reg;
use crate::model::tables::OperandKind;

/// Which template of a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Main,
    Setup,
    Entry,
}

/// A modifier in a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Plain,
    As(Type),
    Part(usize),
    Base,
}

/// The symbols that one function can name.
pub(crate) trait Symbols {
    /// Whether the symbol stays out of the object file's global symbols.
    fn is_local(&self, symbol: Symbol) -> bool;
    /// How a pointer to it is spelled.
    fn spelling(&self, symbol: Symbol) -> CodeAddress;
    /// Prints its name.
    fn print(&self, symbol: Symbol, printer: &mut Printer);
}

pub struct Printer<'a> {
    pub(crate) out: &'a mut String,
    pub(crate) machine: &'static Machine,
    pub(crate) pic: bool,
    pub(crate) symbols: &'a dyn Symbols,
    /// What starts each label of this function.
    pub(crate) prefix: &'a str,
    pub(crate) renames: &'a [(Reg, Reg)],
    /// The declaration being printed, and its operands.
    pub(crate) decl: DeclId,
    pub(crate) operands: &'a [Operand],
    /// The number of the instruction being printed.
    pub(crate) serial: usize,
    /// The block of the jump-table entry being printed.
    pub(crate) entry: Option<Block>,
    /// The instruction goes to its operand, so a symbol is a place and not a pointer's value.
    pub(crate) goes_there: bool,
    /// Which part of its value the rule being printed is asked for.
    pub(crate) part: usize,
}

/// For generated code.
impl Printer<'_> {
    #[inline(never)]
    pub fn text(&mut self, text: &str) {
        self.out.push_str(text);
    }

    pub fn value(&mut self, value: fmt::Arguments) {
        _ = self.out.write_fmt(value);
    }

    pub fn pic(&self) -> bool {
        self.pic
    }

    pub fn part(&self) -> usize {
        self.part
    }

    pub fn number(&self, number: usize) -> i64 {
        match self.operands[self.position(number)] {
            Operand::Imm(value) => value,
            _ => unreachable!("the macro asks only for numbers"),
        }
    }

    pub fn symbol(&self, number: usize) -> SymbolRef {
        let Operand::Symbol(symbol, offset) = self.operands[self.position(number)] else {
            unreachable!("the macro asks only for symbols");
        };
        let is_local = self.symbols.is_local(symbol);
        SymbolRef { offset, is_local }
    }

    pub fn unique_label(&mut self) {
        self.label('i', self.serial);
    }

    #[inline(never)]
    pub fn operand(&mut self, number: usize) {
        self.view(number, View::Plain);
    }

    #[inline(never)]
    pub fn view(&mut self, number: usize, view: View) {
        let operands = &self.operands[self.position(number)..];
        match (
            self.machine.decl(self.decl).operands[number].1,
            operands[0],
            self.entry,
        ) {
            (OperandKind::Table, Operand::Imm(table), _) => self.label('t', table as usize),
            (OperandKind::Target, _, Some(block)) => self.block(block),
            _ => self.first(operands, view),
        }
    }
}

impl<'a> Printer<'a> {
    #[inline]
    fn position(&self, number: usize) -> usize {
        positions(self.operands, 0)
            .nth(number)
            .expect("an instruction has all its operands")
    }

    /// Prints one template of a declaration with these operands.
    pub(crate) fn print(&mut self, decl: DeclId, operands: &'a [Operand], part: Part) {
        let outer = (self.decl, self.operands);
        (self.decl, self.operands) = (decl, operands);
        let machine = self.machine;
        let mut print = || (machine.tables.print)(self, decl.0, part);
        match machine.decl(decl).computes {
            true => blame::run(Culprit::Expression(machine, decl), print),
            false => print(),
        }
        (self.decl, self.operands) = outer;
    }

    /// Prints the first operand of the list.
    pub(crate) fn first(&mut self, operands: &'a [Operand], view: View) {
        let pointer = self.machine.pointer();
        match operands[0] {
            Operand::Reg(operand) => self.register(operand.reg, operand.ty, view),
            Operand::Physical(register) => self.register(register, pointer, view),
            Operand::Frame(base, _) if view == View::Base => self.register(base, pointer, view),
            Operand::Imm(value) | Operand::Frame(_, value) => names::number(self.out, value),
            Operand::Symbol(symbol, offset) => {
                let spelling = self.symbols.spelling(symbol);
                let (before, after) = match self.goes_there {
                    true => ("", ""),
                    false => spelling.brackets(),
                };
                self.out.push_str(before);
                self.name(symbol);
                names::offset(self.out, spelling.scaled(offset));
                self.out.push_str(after);
            }
            Operand::Block(block) => self.block(block),
            Operand::Mode { decl, .. } => {
                let part = if let View::Part(part) = view { part } else { 0 };
                let outer = std::mem::replace(&mut self.part, part);
                self.print(decl, &operands[1..], Part::Main);
                self.part = outer;
            }
            Operand::Slot(..) | Operand::Spilled { .. } => unreachable!("the frame is laid out"),
        }
    }

    /// The register that the frame has put in this one's place.
    pub(crate) fn renamed(&self, register: Reg) -> Reg {
        let renamed = self.renames.iter().find(|&&(from, _)| from == register);
        renamed.map_or(register, |&(_, to)| to)
    }

    fn register(&mut self, mut register: Reg, ty: Type, view: View) {
        let registers = &self.machine.tables.registers;
        if let View::Part(part) = view {
            register = *registers
                .info(register)
                .parts
                .get(part)
                .unwrap_or(&register);
        }
        let info = registers.info(self.renamed(register));
        let ty = if let View::As(other) = view {
            other
        } else {
            ty
        };
        self.out.push_str(info.spellings[ty as usize]);
    }

    pub(crate) fn name(&mut self, symbol: Symbol) {
        self.symbols.print(symbol, self);
    }

    pub(crate) fn block(&mut self, block: Block) {
        self.label('_', block.index());
    }

    pub(crate) fn label(&mut self, kind: char, number: usize) {
        self.out.push_str(self.prefix);
        self.out.push(kind);
        names::number(self.out, number as i64);
    }
}
