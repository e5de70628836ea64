//! What the constraints and the register names of inline assembly mean on a target.

use burg_ir::{AsmOperand, InlineAsm, Node, Symbol, Type};
use smallvec::{SmallVec, smallvec};

use crate::code::mir::Constraint;
use crate::model::inline_syntax::bare;
use crate::model::register::{ClassId, Reg, RegSet};
use crate::model::{CopiedRegister, Link};
use crate::steps::legalize::Processor;
use crate::steps::legalize::memory::integer_like;

/// The registers that may hold one word.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    /// The allocator gives it.
    Given(Constraint),
    Copied(&'static CopiedRegister),
}

impl Home {
    pub(super) fn is_read_only(self) -> bool {
        matches!(self, Self::Copied(register) if register.write.is_empty())
    }
}

/// One way to meet a constraint.
#[derive(Clone)]
pub(super) enum Choice {
    Constant(i64),
    Symbol(Symbol, i64),
    Memory,
    /// Wherever the output of that number is.
    Tied(usize),
    /// As one value of the type, or as two, the less significant first.
    Registers(Type, SmallVec<[Home; 2]>),
}

impl Choice {
    fn is_read_only(&self) -> bool {
        matches!(self, Self::Registers(_, homes) if homes.iter().any(|home| home.is_read_only()))
    }
}

/// The letters of each of a constraint's alternatives.
fn alternatives(operand: &AsmOperand) -> impl Iterator<Item = &str> {
    (operand.constraint.split(',')).map(|text| {
        let letters = text.split_once('#').map_or(text, |(letters, _)| letters);
        letters.trim_start_matches(['=', '+', '&', '%', '?', '!', '*'])
    })
}

/// The names that a table gives for a letter.
fn listed(table: &[(char, &'static str)], letter: char) -> impl Iterator<Item = &'static str> {
    let rows = table.iter().filter(move |(known, _)| *known == letter);
    rows.flat_map(|(_, names)| names.split_whitespace())
}

/// The type of the same width in the other kind of register.
fn twin(ty: Type) -> Option<Type> {
    match ty {
        Type::F80 => None,
        _ if ty.is_float() => Some(integer_like(ty)),
        _ => ([Type::F32, Type::F64, Type::F128].into_iter()).find(|it| it.bits() == ty.bits()),
    }
}

impl Processor<'_> {
    pub(super) fn register(&self, name: &str) -> Option<Reg> {
        self.assembly.register(self.registers, name)
    }

    pub(super) fn copied(&self, name: &str) -> Option<&'static CopiedRegister> {
        self.assembly.copied_register(self.registers, name)
    }

    pub(super) fn got_pointer(&self) -> Option<Reg> {
        self.stack.got_pointer.filter(|_| self.pic)
    }

    /// Any register for an address.
    pub(super) fn general(&self) -> Constraint {
        Constraint::Class((self.registers.home(self.word)).expect("a class holds addresses"))
    }

    /// The units that are sure to be taken.
    pub(super) fn units(&self, home: Home) -> RegSet {
        let register = match home {
            Home::Given(Constraint::Class(_)) => None,
            Home::Given(Constraint::Fixed(register)) => Some(register),
            Home::Copied(register) => self.register(register.name),
        };
        register.map_or(RegSet::EMPTY, |register| self.registers.units(register))
    }

    /// The units that a list of clobbers names. The frame pointer is checked later, once it is
    /// known whether the function has one.
    pub(super) fn clobbers(&self, names: &[String]) -> Result<RegSet, String> {
        let stack = self.stack;
        let unsaved_link = match stack.link {
            Link::Register(link) if stack.hardware_saves => Some(link),
            _ => None,
        };
        let vital = [unsaved_link, stack.argument_pointer.map(|(it, _)| it)];
        let mut units = RegSet::EMPTY;
        for name in names {
            let part = (self.assembly.register_parts.iter()).find(|(it, _)| *it == bare(name));
            match self.register(part.map_or(name, |(_, whole)| whole)) {
                Some(register) if !vital.contains(&Some(register)) => {
                    units |= self.registers.units(register);
                }
                None if self.assembly.ignores_clobber(self.assembly.canonical(name)) => {}
                _ => return Err(format!("`{name}` is not a register that `asm` may change")),
            }
        }
        Ok(units)
    }

    /// The class or the register of that name, if it holds the type.
    fn home(&self, name: &str, ty: Type) -> Option<Home> {
        let registers = self.registers;
        let all = registers.class(registers.home(ty)?);
        if let Some(class) =
            (registers.classes.iter()).position(|class| class.name == name && class.order.len() > 1)
        {
            let is_within = (registers.classes[class].set - all.set).is_empty();
            return is_within.then_some(Home::Given(Constraint::Class(ClassId(class as u8))));
        }
        let starts = |register: Reg| {
            let mut held = all.order.iter().copied();
            held.find(|&it| registers.starts_with(it, register))
        };
        match self.register(name).and_then(starts) {
            Some(register) if Some(register) != self.got_pointer() => {
                Some(Home::Given(Constraint::Fixed(register)))
            }
            _ => self.copied(name).filter(|_| ty.is_int()).map(Home::Copied),
        }
    }

    /// The single registers and classes that the letters allow for a value of the type.
    fn singles(&self, letters: &str, ty: Type) -> Vec<Home> {
        if let Some(name) = letters.strip_prefix('{') {
            return Vec::from_iter(self.home(name.trim_end_matches('}'), ty));
        }
        let own =
            (self.registers.home(ty)).filter(|&it| !self.registers.class(it).order.is_empty());
        let own = own.map(Constraint::Class);
        let bytes = (self.assembly.byte_class).filter(|_| ty == Type::I8);
        let bytes = bytes.and_then(|class| self.home(class, ty));
        let mut homes = Vec::new();
        for letter in letters.chars() {
            if letter == 'X' || "rgp".contains(letter) && own == Some(self.general()) {
                homes.extend(bytes.or(own.map(Home::Given)));
            }
            let names = listed(self.assembly.constraints, letter);
            homes.extend(names.filter_map(|name| self.home(name, ty)));
        }
        homes
    }

    /// The pairs that the letters allow. A register's name stands for the pair that it starts.
    fn pairs(&self, letters: &str) -> Vec<SmallVec<[Home; 2]>> {
        let named = letters.strip_prefix('{');
        let first = named.map(|name| self.home(name.trim_end_matches('}'), self.word));
        let letters = if named.is_some() { "r" } else { letters };
        let general = |letter| if "gX".contains(letter) { 'r' } else { letter };
        let homes: Vec<_> = (letters.chars())
            .flat_map(|letter| listed(self.assembly.pairs, general(letter)))
            .filter_map(|name| self.home(name, self.word))
            .collect();
        let pairs = homes.chunks_exact(2);
        (pairs.filter(|pair| first.is_none_or(|first| first == Some(pair[0]))))
            .map(|pair| match self.assembly.pairs_start_high {
                true => smallvec![pair[1], pair[0]],
                false => pair.into(),
            })
            .collect()
    }

    fn in_registers(&self, letters: &str, ty: Type) -> Vec<Choice> {
        for ty in [ty].into_iter().chain(twin(ty)) {
            let homes = self.singles(letters, ty);
            if !homes.is_empty() {
                let choice = |home| Choice::Registers(ty, smallvec![home]);
                return homes.into_iter().map(choice).collect();
            }
        }
        let is_double = ty.bits() == 2 * self.word.bits();
        let pairs = self.pairs(letters).into_iter().filter(|_| is_double);
        (pairs.map(|pair| Choice::Registers(self.word, pair))).collect()
    }

    fn immediate(&self, letters: &str, node: &Node, has_registers: bool) -> Option<Choice> {
        let allows = |wanted: &str| letters.contains(|letter| wanted.contains(letter));
        if let Some((symbol, offset)) = node.as_symbol() {
            return (allows("is") && !has_registers).then_some(Choice::Symbol(symbol, offset));
        }
        let bits = node.as_const().filter(|_| node.ty().is_int())?;
        let value = i64::try_from(node.ty().signed(bits)).ok()?;
        let in_range = match self.assembly.constant_constraints {
            // The assembler is left to check the ranges that a target does not state.
            [] => allows("IJKLMNOP") && !has_registers,
            ranges => {
                (ranges.iter()).any(|(letter, fits)| letters.contains(*letter) && fits(value))
            }
        };
        (in_range || allows("inX") || allows("g") && i32::try_from(value).is_ok())
            .then_some(Choice::Constant(value))
    }

    /// The ways to meet the letters for one operand, whose argument is `node`.
    fn choices(
        &self,
        operands: &[AsmOperand],
        number: usize,
        letters: &str,
        node: Option<&Node>,
    ) -> Vec<Choice> {
        let (operand, is_named) = (&operands[number], letters.starts_with('{'));
        if operand.memory {
            return vec![Choice::Memory];
        }
        if let Ok(tied) = letters.parse::<usize>() {
            let homes =
                |output: &AsmOperand| [output.ty, operand.ty].map(|ty| self.registers.home(ty));
            let suits = |output: &AsmOperand| {
                output.ty.bits() == operand.ty.bits()
                    || output.ty.is_int() && operand.ty.is_int()
                    || matches!(homes(output), [Some(a), Some(b)] if a == b)
            };
            let output = operands[..number].get(tied).filter(|it| it.is_output());
            let is_taken = operands[..number].iter().any(|it| it.constraint == letters);
            let is_possible = node.is_some() && !is_taken && output.is_some_and(suits);
            return Vec::from_iter(is_possible.then_some(Choice::Tied(tied)));
        }
        // The letters after `@` name a condition code.
        if letters.starts_with('@') {
            return Vec::new();
        }
        let registers = self.in_registers(letters, operand.ty);
        let node = node.filter(|_| !is_named);
        match node.and_then(|node| self.immediate(letters, node, !registers.is_empty())) {
            Some(immediate) => vec![immediate],
            None if registers.is_empty() && !is_named && letters.contains(['m', 'o', 'g', 'X']) => {
                vec![Choice::Memory]
            }
            None => registers,
        }
    }

    /// Meets the first alternative that suits every operand.
    pub(super) fn choose(
        &self,
        asm: &InlineAsm,
        nodes: &[Option<&Node>],
        clobbers: RegSet,
    ) -> Result<Vec<Choice>, String> {
        let operands = &asm.operands[..];
        let only_reads = asm.template.is_empty() && asm.args.is_empty();
        let count = operands.iter().map(|it| alternatives(it).count()).max();
        let mut unmet = 0;
        for alternative in 0..count.unwrap_or(1) {
            let choices = |(number, operand)| {
                let letters = alternatives(operand).take(alternative + 1).last();
                let mut ways = self.choices(operands, number, letters.unwrap_or(""), nodes[number]);
                ways.retain(|choice| only_reads || !choice.is_read_only());
                ways
            };
            let all: Vec<_> = operands.iter().enumerate().map(choices).collect();
            match all.iter().position(Vec::is_empty) {
                Some(number) => unmet = number,
                None => return Ok(self.keep_apart(operands, &all, clobbers)),
            }
        }
        let AsmOperand { constraint, ty, .. } = &operands[unmet];
        Err(format!(
            "the constraint \"{constraint}\" cannot be met for this {ty}"
        ))
    }

    /// Takes one of each operand's choices: a class if it can, or else registers that nothing
    /// else wants, or else those that only an operand of the other direction does.
    fn keep_apart(
        &self,
        operands: &[AsmOperand],
        all: &[Vec<Choice>],
        clobbers: RegSet,
    ) -> Vec<Choice> {
        let units = |choice: &Choice| match choice {
            Choice::Registers(_, homes) => {
                (homes.iter()).fold(RegSet::EMPTY, |units, &home| units | self.units(home))
            }
            _ => RegSet::EMPTY,
        };
        let frame = RegSet::from_iter(self.got_pointer()) | self.stack.frame_pointer;
        let frame = self.registers.units_of(frame);
        let mut order: Vec<_> = (0..all.len()).collect();
        order.sort_by_key(|&number| all[number].len());
        let mut taken = [clobbers; 2];
        let mut chosen = vec![Choice::Memory; all.len()];
        for number in order {
            let side = usize::from(operands[number].is_output());
            let cost = |choice: &&Choice| {
                [taken[side], taken[1 - side], frame, RegSet(u128::MAX)]
                    .map(|others| !(units(choice) & others).is_empty())
            };
            let best = all[number].iter().min_by_key(cost);
            chosen[number] = best.expect("each operand has a choice").clone();
            taken[side] |= units(&chosen[number]);
        }
        chosen
    }
}
