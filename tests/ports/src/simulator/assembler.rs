//! Reads the one assembly language of all random ports, and refuses what the port cannot encode.
//!
//! A line restates its declaration, so nothing here knows the description:
//!
//! ```text
//! Add.i32 low:r1 low:r1 [(reg:r2,#4<-8..7>)] clobbers=r0 sets=zero
//! ```
//!
//! The mnemonic is an operator of the IR with its types, or `compare` or `nop`. The result comes
//! first among the operands, and notes follow them.
//!
//! | operand | meaning |
//! | --- | --- |
//! | `CLASS:r1` | a register, which must be in the class; for a class in memory, `CLASS:[...]` |
//! | `#name+4`, `#4<-8..7>` | a constant, which must be in the range |
//! | `(a,b*4)`, `[a]` | a sum, and the memory at an address |
//! | `?Lt`, `?Lt.i32(a,b)` | a test of the condition codes, or a comparison |
//!
//! The notes are `clobbers=REGISTER`, `scratch=OPERAND`, `early`, `keeps`, `sets=zero`, `sets=sign`,
//! `reach=BYTES`, `pops=BYTES` and `delay`.

use std::collections::HashMap;

use burg_ir::{Op, Type};

use super::Result;
use super::routines::Routine;
use crate::port::{Port, Registers};

/// No object lies below this address.
pub const DATA: u64 = 0x100;

#[derive(Clone)]
pub enum Operand {
    /// The positions of its parts among the [units](Registers::units).
    Register(Vec<usize>),
    Number(u128),
    Sum(Vec<(Operand, u128)>),
    Memory(Box<Operand>),
    Test(Op),
    Comparison(Op, Type, Box<[Operand; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mnemonic {
    Nop,
    Compare,
    Move,
    Operator(Op),
}

/// What an instruction does to the condition codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Spoils,
    Keeps,
    SetsZero,
    SetsSign,
}

pub struct Instruction<'a> {
    /// The number and the text of its line.
    pub line: (usize, &'a str),
    pub mnemonic: Mnemonic,
    /// The types of its operands and of its result.
    pub types: (Type, Type),
    pub operands: Vec<Operand>,
    pub clobbers: Vec<usize>,
    pub scratch: Vec<usize>,
    pub effect: Effect,
    pub pops: u64,
    pub has_delay_slot: bool,
}

/// Code has its own addresses: first one for each instruction, and then one for each routine.
pub struct Image<'a> {
    pub code: Vec<Instruction<'a>>,
    pub routines: Vec<Routine>,
    /// Memory from address 0 to the last object.
    pub data: Vec<u8>,
    pub symbols: HashMap<&'a str, u64>,
}

/// Code starts at this address, so that no function is at 0.
pub const CODE: u64 = 1;

/// What is wrong with a text, and the number of its line if that is known.
pub type Objection = (Option<usize>, String);

pub fn assemble<'a>(port: &Port, text: &'a str) -> std::result::Result<Image<'a>, Objection> {
    let mut assembler = Assembler {
        port,
        units: port.registers.units(),
        named: Vec::new(),
        lines: 0,
        image: Image {
            code: Vec::new(),
            routines: Vec::new(),
            data: vec![0; DATA as usize],
            symbols: HashMap::new(),
        },
    };
    let (code, data) = assembler.lay_out(text).map_err(|why| (None, why))?;
    let blame = |(number, line): (usize, &str), why| {
        (Some(number), format!("{why}, in `{line}` at line {number}"))
    };
    for line in code {
        let instruction = (assembler.instruction(line)).map_err(|why| blame(line, why))?;
        assembler.image.code.push(instruction);
    }
    for (address, ty, expression) in data {
        let mut octets = Vec::new();
        let value = assembler
            .expression(expression)
            .map_err(|why| (None, why))?;
        port.layout.encode(ty, value as u128, &mut octets);
        assembler.image.data[address..][..octets.len()].copy_from_slice(&octets);
    }
    Ok(assembler.image)
}

/// The numbered lines of code, and the address, type and text of each integer among the data.
type Sections<'a> = (Vec<(usize, &'a str)>, Vec<(usize, Type, &'a str)>);

struct Assembler<'a, 'p> {
    port: &'p Port,
    units: Vec<&'static str>,
    image: Image<'a>,
    /// How many instructions there are.
    lines: u64,
    /// Each unit that the current line names, and whether its operand is fixed there.
    named: Vec<(usize, bool)>,
}

fn number(text: &str) -> Result<i128> {
    let parsed = match text.strip_prefix("0x") {
        Some(digits) => i128::from_str_radix(digits, 16),
        None => text.parse(),
    };
    parsed.map_err(|_| format!("`{text}` is no number"))
}

fn type_named(name: &str) -> Result<Type> {
    Type::from_name(name).ok_or_else(|| format!("`{name}` is no type"))
}

fn operator_named(name: &str) -> Result<Op> {
    Op::from_name(name).ok_or_else(|| format!("`{name}` is no operator"))
}

fn within(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

/// Splits at the commas that are within no brackets.
fn list(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.split(move |c| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        c == ',' && depth == 0
    })
}

impl<'a> Assembler<'a, '_> {
    /// Gives each label its address.
    fn lay_out(&mut self, text: &'a str) -> Result<Sections<'a>> {
        let (mut code, mut data) = (Vec::new(), Vec::new());
        let (mut labels, mut aliases) = (Vec::new(), Vec::new());
        let Image {
            symbols,
            data: memory,
            ..
        } = &mut self.image;
        for (line, count) in text.lines().map(str::trim).zip(1..) {
            let here = CODE + code.len() as u64;
            if let Some(label) = line.strip_suffix(':') {
                // A block may be empty and last, so what follows does not tell that it is code.
                let is_block = label.starts_with('L') && label.contains('_');
                symbols.insert(label, here);
                labels.extend((!is_block).then_some(label));
            } else if let Some(alias) = line.split_once(" = ") {
                aliases.push(alias);
            } else if let Some((directive, rest)) =
                line.strip_prefix('.').and_then(|it| it.split_once(' '))
            {
                symbols.extend(labels.drain(..).map(|label| (label, memory.len() as u64)));
                let mut end = memory.len();
                match directive {
                    "balign" => end = end.next_multiple_of(number(rest)? as usize),
                    "space" => end += number(rest)? as usize,
                    _ => {
                        let ty = type_named(directive)?;
                        for expression in rest.split(',') {
                            data.push((end, ty, expression));
                            end += ty.bits() as usize / 8;
                        }
                    }
                }
                memory.resize(end, 0);
            } else if !line.is_empty() {
                labels.clear();
                code.push((count, line));
            }
        }
        self.lines = code.len() as u64;
        for (alias, other) in aliases {
            let address = self.expression(other)?;
            self.image.symbols.insert(alias, address as u64);
        }
        Ok((code, data))
    }

    fn symbol(&mut self, name: &'a str) -> Result<u64> {
        if let Some(&address) = self.image.symbols.get(name) {
            return Ok(address);
        }
        let routine = (name.strip_prefix('_')).and_then(|it| Routine::named(it, &self.port.layout));
        let address = CODE + self.lines + self.image.routines.len() as u64;
        (self.image.routines).push(routine.ok_or_else(|| format!("nothing defines `{name}`"))?);
        self.image.symbols.insert(name, address);
        Ok(address)
    }

    fn expression(&mut self, text: &'a str) -> Result<i128> {
        if !text.starts_with(['_', 'L']) {
            return number(text);
        }
        let (name, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let offset = if offset.is_empty() {
            0
        } else {
            number(offset)?
        };
        Ok(i128::from(self.symbol(name)?) + offset)
    }

    fn unit(&self, name: &str) -> Result<usize> {
        let position = self.units.iter().position(|&unit| unit == name);
        position.ok_or_else(|| format!("`{name}` is no register"))
    }

    fn register(&mut self, class: &str, name: &str) -> Result<Operand> {
        let is_reserved = class == "reg" && Registers::RESERVED.contains(&name);
        let (parts, is_fixed) = if class == name || is_reserved {
            (vec![self.unit(name)?], !is_reserved)
        } else {
            let found = (self.port.registers.classes.iter()).find(|it| it.name == class);
            let members = found.map_or(&[][..], |class| &class.members);
            let member = (members.iter().find(|parts| parts[0] == name))
                .ok_or_else(|| format!("a register is outside its class: `{class}:{name}`"))?;
            let parts = member.iter().map(|part| self.unit(part));
            (parts.collect::<Result<_>>()?, members.len() == 1)
        };
        (self.named).extend(parts.iter().map(|&unit| (unit, is_fixed)));
        Ok(Operand::Register(parts))
    }

    fn constant(&mut self, text: &'a str) -> Result<Operand> {
        let (expression, range) = text.split_at(text.find('<').unwrap_or(text.len()));
        let value = self.expression(expression)?;
        if let Some((least, most)) = within(range, '<', '>').and_then(|it| it.split_once(".."))
            && !(number(least)?..=number(most)?).contains(&value)
        {
            return Err("a constant is out of range".into());
        }
        Ok(Operand::Number(value as u128))
    }

    fn condition(&mut self, text: &'a str) -> Result<Operand> {
        let Some((op, rest)) = text.split_once('.') else {
            return Ok(Operand::Test(operator_named(text)?));
        };
        let (ty, rest) = rest.split_at(rest.find('(').unwrap_or(0));
        let sides = list(within(rest, '(', ')').unwrap_or("")).map(|side| self.operand(side));
        let sides = Box::try_from(sides.collect::<Result<Vec<_>>>()?);
        let sides = sides.map_err(|_| "a comparison takes two operands")?;
        Ok(Operand::Comparison(
            operator_named(op)?,
            type_named(ty)?,
            sides,
        ))
    }

    fn operand(&mut self, text: &'a str) -> Result<Operand> {
        if let Some(constant) = text.strip_prefix('#') {
            self.constant(constant)
        } else if let Some(condition) = text.strip_prefix('?') {
            self.condition(condition)
        } else if let Some(address) = within(text, '[', ']') {
            Ok(Operand::Memory(self.operand(address)?.into()))
        } else if let Some(terms) = within(text, '(', ')') {
            let term = |term: &'a str| match term.strip_suffix("*4") {
                Some(index) => Ok((self.operand(index)?, 4)),
                None => Ok((self.operand(term)?, 1)),
            };
            Ok(Operand::Sum(list(terms).map(term).collect::<Result<_>>()?))
        } else {
            match text.split_once(':') {
                Some((_, place)) if place.starts_with('[') => self.operand(place),
                Some((class, name)) => self.register(class, name),
                None => Err(format!("`{text}` is no operand")),
            }
        }
    }

    fn instruction(&mut self, line: (usize, &'a str)) -> Result<Instruction<'a>> {
        let mut words = line.1.split_whitespace();
        let mut parts = words.next().unwrap_or("").split('.');
        let mnemonic = match parts.next().unwrap_or("") {
            "nop" => Mnemonic::Nop,
            "compare" => Mnemonic::Compare,
            "Move" => Mnemonic::Move,
            name => Mnemonic::Operator(operator_named(name)?),
        };
        let from = (parts.next()).map_or(Ok(self.port.layout.pointer), type_named)?;
        let is_harmless = matches!(
            mnemonic,
            Mnemonic::Nop | Mnemonic::Operator(Op::Branch | Op::Unless)
        );
        let mut this = Instruction {
            line,
            mnemonic,
            types: (from, parts.next().map_or(Ok(from), type_named)?),
            operands: Vec::new(),
            clobbers: Vec::new(),
            scratch: Vec::new(),
            effect: if is_harmless {
                Effect::Keeps
            } else {
                Effect::Spoils
            },
            pops: 0,
            has_delay_slot: false,
        };
        self.named.clear();
        // The units that the line must name only once.
        let mut exclusive = Vec::new();
        for word in words {
            match word.split_once('=').unwrap_or((word, "")) {
                ("clobbers", name) => this.clobbers.push(self.unit(name)?),
                ("scratch", operand) => {
                    if let Operand::Register(parts) = self.operand(operand)? {
                        this.scratch.extend(parts);
                    }
                }
                ("early", _) => {
                    if let Some(Operand::Register(parts)) = this.operands.first() {
                        exclusive.extend(parts);
                    }
                }
                ("keeps", _) => this.effect = Effect::Keeps,
                ("sets", "zero") => this.effect = Effect::SetsZero,
                ("sets", "sign") => this.effect = Effect::SetsSign,
                ("reach", bytes) => self.check_reach(this.operands.last(), number(bytes)?)?,
                ("pops", bytes) => this.pops = number(bytes)? as u64,
                ("delay", _) => this.has_delay_slot = true,
                _ => this.operands.push(self.operand(word)?),
            }
        }
        let uses = |unit| self.named.iter().filter(move |named| named.0 == unit);
        if (exclusive.iter().chain(&this.scratch)).any(|&unit| uses(unit).count() > 1) {
            return Err("an operand is in a scratch register or an early result".into());
        }
        if (this.clobbers.iter()).any(|&unit| uses(unit).any(|&(_, is_fixed)| !is_fixed)) {
            return Err("an operand is in a clobbered register".into());
        }
        Ok(this)
    }

    /// A distance counts from the end of the line, and each line is as long as any may be.
    fn check_reach(&self, target: Option<&Operand>, reach: i128) -> Result<()> {
        let next = CODE + self.image.code.len() as u64 + 1;
        let distance = |target: u128| (target as u64).abs_diff(next) * self.port.longest;
        match target {
            Some(&Operand::Number(target)) if i128::from(distance(target)) <= reach => Ok(()),
            _ => Err("a target is out of reach".into()),
        }
    }
}
