//! Reads machine code back. A line is words, each a name with its arguments in parentheses.

use std::str::FromStr;

use burg_ir::id::Id;
use burg_ir::{Block, Loc, Type};
use rustc_hash::FxHashMap;

use super::malformed;
use crate::code::Error;
use crate::code::Selected;
use crate::code::lowered::Lowered;
use crate::code::mir::{
    Code, Constraint, DeclId, Kind, MachineBlock, Operand, RegOperand, Role, VReg, positions,
};
use crate::model::register::{ClassId, Reg, RegSet};
use crate::steps::emit::File;

type Result<T> = std::result::Result<T, String>;

/// The numbered lines of each function of a dump, by its symbol.
pub struct Dumped<'a> {
    functions: FxHashMap<usize, Vec<(usize, &'a str)>>,
    header: usize,
}

impl<'a> Dumped<'a> {
    pub fn new(text: &'a str, header: usize) -> Self {
        let (mut functions, mut current) = (FxHashMap::<_, Vec<_>>::default(), None);
        for (number, line) in (header..).zip(text.lines()) {
            let line = line.split("//").next().unwrap_or("").trim();
            match (line.strip_prefix("function "), current) {
                (Some(symbol), _) => current = symbol.parse().ok(),
                (None, Some(symbol)) if !line.is_empty() => {
                    functions.entry(symbol).or_default().push((number, line))
                }
                _ => {}
            }
        }
        Self { functions, header }
    }

    /// Replaces a function's code, and gives the registers that its allocation changed.
    pub fn restore(
        &self,
        unit: &File,
        lowered: &Lowered,
        selected: &mut Selected,
    ) -> std::result::Result<RegSet, Error> {
        let symbol = lowered.function.symbol;
        let lines = (self.functions.get(&symbol.index())).ok_or_else(|| {
            malformed(
                self.header,
                format!("it has no code for {}", unit.names[symbol]),
            )
        })?;
        let mut reader = Reader {
            unit,
            slots: selected.slots.len(),
            symbols: unit.names.len() + lowered.symbols.iter().count(),
            code: Code::default(),
            written: RegSet::EMPTY,
        };
        (reader.code.blocks).resize(selected.code.blocks.len(), MachineBlock::default());
        for &(number, line) in lines {
            reader
                .line(line)
                .map_err(|message| malformed(number, message))?;
        }
        selected.code = reader.code;
        Ok(reader.written)
    }
}

struct Reader<'a> {
    unit: &'a File<'a>,
    /// How many there are of each.
    slots: usize,
    symbols: usize,
    code: Code,
    written: RegSet,
}

fn word(text: &str) -> (&str, Vec<&str>) {
    let (name, args) = text.split_once('(').unwrap_or((text, ""));
    (
        name,
        args.trim_end_matches(')')
            .split(',')
            .filter(|arg| !arg.is_empty())
            .collect(),
    )
}

fn number<T: FromStr>(text: &str) -> Result<T> {
    text.parse()
        .map_err(|_| format!("`{text}` is not a number here"))
}

/// A prefix and a number below the count.
fn id<T: Id>(text: &str, prefix: &str, count: usize) -> Result<T> {
    let index = text
        .strip_prefix(prefix)
        .and_then(|digits| digits.parse().ok());
    index
        .filter(|&index| index < count)
        .map(T::new)
        .ok_or(format!("there is no `{text}`"))
}

fn all<T, C: FromIterator<T>>(args: &[&str], each: impl Fn(&str) -> Result<T>) -> Result<C> {
    args.iter().map(|arg| each(arg)).collect()
}

impl Reader<'_> {
    fn ty(&self, name: &str) -> Result<Type> {
        let is_known = |&ty: &Type| ty == Type::Bool || self.unit.machine.holds(ty);
        Type::from_name(name)
            .filter(is_known)
            .ok_or(format!("no register holds `{name}`"))
    }

    fn vreg(&self, text: &str) -> Result<VReg> {
        id(text, "%", self.code.vregs.len())
    }

    fn block(&self, text: &str) -> Result<Block> {
        id(text, "b", self.code.blocks.len())
    }

    fn decl(&self, text: &str) -> Result<DeclId> {
        let is_known = |&index: &u16| usize::from(index) < self.unit.machine.tables.decls.len();
        Some(number(text)?)
            .filter(is_known)
            .map(DeclId)
            .ok_or(format!("there is no declaration {text}"))
    }

    fn register(&self, name: &str) -> Result<Reg> {
        let mut all = self.unit.machine.tables.registers.all.iter();
        let index = all.position(|info| info.name == name);
        index
            .map(|index| Reg(index as u8))
            .ok_or(format!("unknown register `{name}`"))
    }

    fn line(&mut self, line: &str) -> Result<()> {
        let words: Vec<_> = line.split_whitespace().map(word).collect();
        let kind = match (words[0].0, &words[0].1[..]) {
            ("values", types) => {
                return all(types, |ty| self.ty(ty))
                    .map(|types: Vec<_>| self.code.vregs = types.into());
            }
            ("spills", types) => {
                return all(types, |ty| self.ty(ty))
                    .map(|types: Vec<_>| self.code.spills = types.into());
            }
            ("written", names) => {
                return all(names, |name| self.register(name)).map(|set| self.written = set);
            }
            ("block", _) => return self.start_block(&words),
            ("inst", [decl]) => Kind::Decl(self.decl(decl)?),
            ("asm", [index]) => Kind::Asm(number(index)?),
            ("copy", []) => Kind::Copy,
            ("part", []) => Kind::Part,
            ("entry", []) => Kind::Entry,
            ("return", []) => Kind::Return,
            (name, _) => return Err(format!("`{name}` starts no line")),
        };
        let (mut operands, mut clobbers, mut constant, mut loc) =
            (Vec::new(), RegSet::EMPTY, false, Loc::default());
        for (name, args) in &words[1..] {
            match (*name, &args[..]) {
                ("clobbers", names) => clobbers = all(names, |name| self.register(name))?,
                ("constant", []) => constant = true,
                ("at", [file, line]) => (loc.file, loc.line) = (number(file)?, number(line)?),
                (name, args) => operands.push(self.operand(name, args)?),
            }
        }
        if let Kind::Decl(id) = kind
            && positions(&operands, 0).count() < self.unit.machine.decl(id).operands.len()
        {
            return Err("this instruction lacks an operand".to_owned());
        }
        let mut inst = self.code.inst(kind, &operands, loc);
        (inst.clobbers, inst.constant) = (self.code.clobber_set(clobbers), constant);
        let block = *self
            .code
            .order
            .last()
            .ok_or("an instruction comes before any block")?;
        self.code.blocks[block].insts.push(inst);
        Ok(())
    }

    fn start_block(&mut self, words: &[(&str, Vec<&str>)]) -> Result<()> {
        let [
            (_, head),
            ("params", params),
            ("next", next),
            ("args", args),
        ] = words
        else {
            return Err("a block has `params`, `next` and `args`".to_owned());
        };
        let [name, exits, frequency, depth] = head[..] else {
            return Err("a block has a name, its exits, its frequency and its depth".to_owned());
        };
        let id = self.block(name)?;
        self.code.blocks[id] = MachineBlock {
            params: all(params, |vreg| self.vreg(vreg))?,
            successors: all(next, |block| self.block(block))?,
            args: all(args, |vreg| self.vreg(vreg))?,
            exits: number(exits)?,
            frequency: number(frequency)?,
            depth: number(depth)?,
            ..MachineBlock::default()
        };
        self.code.order.push(id);
        Ok(())
    }

    fn operand(&self, name: &str, args: &[&str]) -> Result<Operand> {
        let role = match (name, args) {
            ("physical", [register]) => return self.register(register).map(Operand::Physical),
            ("number", [value]) => return number(value).map(Operand::Imm),
            ("symbol", [symbol, offset]) => {
                return Ok(Operand::Symbol(
                    id(symbol, "", self.symbols)?,
                    number(offset)?,
                ));
            }
            ("slot", [slot, offset]) => {
                return Ok(Operand::Slot(id(slot, "s", self.slots)?, number(offset)?));
            }
            ("label", [block]) => return self.block(block).map(Operand::Block),
            ("rule", [decl, ty, len]) => {
                let (decl, ty, len) = (self.decl(decl)?, self.ty(ty)?, number(len)?);
                return Ok(Operand::Mode { decl, ty, len });
            }
            ("use", [_, _, _, _]) => Role::Use,
            ("def", [_, _, _, _]) => Role::Def,
            ("early", [_, _, _, _]) => Role::EarlyDef,
            ("modify", [_, _, _, _, source]) => Role::Modify(self.vreg(source)?),
            ("early-modify", [_, _, _, _, source]) => Role::EarlyModify(self.vreg(source)?),
            _ => {
                return Err(format!(
                    "`{name}` with {} arguments is no operand",
                    args.len()
                ));
            }
        };
        let (vreg, ty) = (self.vreg(args[0])?, self.ty(args[1])?);
        if args[2] == "-" {
            let slot = id(args[3], "spill", self.code.spills.len())?;
            return Ok(Operand::Spilled {
                vreg,
                role,
                ty,
                slot,
            });
        }
        let mut classes = self.unit.machine.tables.registers.classes.iter();
        let constraint = match (
            self.register(args[2]),
            classes.position(|class| class.name == args[2]),
        ) {
            (Err(_), Some(class)) => Constraint::Class(ClassId(class as u8)),
            (register, _) => Constraint::Fixed(register?),
        };
        let mut operand = RegOperand::new(vreg, role, constraint, ty);
        if args[3] != "-" {
            operand.reg = self.register(args[3])?;
        }
        Ok(Operand::Reg(operand))
    }
}
