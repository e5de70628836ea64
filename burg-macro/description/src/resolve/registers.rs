//! Registers, their spellings and their classes.

use burg_ir::Type;
use proc_macro2::{Ident, Span};

use super::resolve_type;
use crate::error::{Error, Errors, Result};
use crate::syntax::{self, Description, Members, RegisterName};

/// A set of registers is a `u128`.
const MOST: usize = 128;

#[derive(Clone)]
pub struct Register {
    /// A pair is named by its parts, with `_` between them.
    pub name: String,
    pub parts: Vec<usize>,
    pub spellings: Vec<String>,
}

#[derive(Clone)]
pub struct Class {
    pub name: String,
    pub span: Span,
    /// Empty for a narrower class.
    pub types: Vec<Type>,
    pub order: Vec<usize>,
    /// The reserved registers that may stand for an operand of this class.
    pub reserved: u128,
    /// The rule that addresses its values, if they live in memory.
    pub memory: Option<Ident>,
    /// The class with types that it is, or is a part of.
    pub parent: usize,
}

impl Class {
    pub fn set(&self) -> u128 {
        self.order
            .iter()
            .fold(0, |set, register| set | 1 << register)
    }
}

#[derive(Clone, Default)]
pub struct RegisterFile {
    /// The registers of all the machines of one invocation, so that they share their constants.
    pub all: Vec<Register>,
    /// Those that this machine has.
    pub present: u128,
    pub reserved: u128,
    pub classes: Vec<Class>,
}

impl RegisterFile {
    /// Numbers every register that any of the descriptions declares.
    pub fn number(descriptions: &[Description], errors: &mut Errors) -> Self {
        let mut file = Self::default();
        for name in descriptions.iter().flat_map(declared) {
            errors.keep(file.add(name));
            if file.all.len() > MOST {
                let message = format!("a machine has at most {MOST} registers and pairs");
                errors.push(Error::new(name.span, message).help("leave some of them out"));
                file.all.truncate(MOST);
                break;
            }
        }
        file
    }

    /// Numbers a register, or a pair and its parts.
    fn add(&mut self, name: &RegisterName) -> Result<()> {
        let mut unit = |part: &String| self.intern(part.clone(), Vec::new());
        let parts: Vec<usize> = name.parts.iter().map(&mut unit).collect();
        if parts.len() == 1 {
            return Ok(());
        }
        let whole = self.intern(name.parts.join("_"), parts.clone());
        let is_unit = |(n, part): (usize, &usize)| {
            self.all[*part].parts.is_empty() && !parts[..n].contains(part)
        };
        let message = match self.all[whole].parts == parts {
            true if parts.iter().enumerate().all(is_unit) => return Ok(()),
            true => "the parts of a pair are different registers, and none is a pair".to_owned(),
            false => format!("the name `{}` is already taken", self.all[whole].name),
        };
        Err(Error::new(name.span, message))
    }

    fn intern(&mut self, name: String, parts: Vec<usize>) -> usize {
        let known = self.all.iter().position(|register| register.name == name);
        known.unwrap_or_else(|| {
            let spellings = Vec::new();
            self.all.push(Register {
                name,
                parts,
                spellings,
            });
            self.all.len() - 1
        })
    }

    /// Reads one machine's classes and spellings. A malformed class joins `broken`.
    pub fn declare(&mut self, description: &mut Description, errors: &mut Errors) {
        for name in declared(description) {
            let whole = name.parts.join("_");
            for (index, register) in self.all.iter().enumerate() {
                if register.name == whole || name.parts.contains(&register.name) {
                    self.present |= 1 << index;
                }
            }
        }
        for name in &description.reserved {
            self.reserved |= self.find(&name.parts.join("_")).map_or(0, |it| 1 << it);
        }
        let (typed, narrower): (Vec<_>, Vec<_>) =
            (description.classes.iter()).partition(|class| !class.types.is_empty());
        for class in typed.into_iter().chain(narrower) {
            match self.class(class, &description.broken) {
                Ok(Some(class)) => self.classes.push(class),
                other => {
                    errors.keep(other);
                    description.broken.push(class.name.to_string());
                }
            }
        }
        for name in &description.reserved {
            errors.keep(self.check_reserved(name));
        }
        for index in 0..self.all.len() {
            let name = &self.all[self.all[index].parts.first().copied().unwrap_or(index)].name;
            self.all[index].spellings = vec![name.clone(); Type::ALL.len()];
        }
        for spelling in &description.spellings {
            errors.keep(self.spell(spelling));
        }
    }

    /// Lets each reserved register stand for a pointer in any register, if it has as many parts.
    /// Templates need not print a lone register, so nothing can stand for that.
    pub fn admit_reserved(&mut self, pointer: Type) {
        let Some(home) = self.home(pointer) else {
            return;
        };
        let (order, whole) = (&self.classes[home].order, self.classes[home].set());
        let parts = order
            .iter()
            .map(|&it| self.all[it].parts.len())
            .min()
            .unwrap_or(0);
        let alike =
            (0..self.all.len()).filter(|&it| parts == 0 || self.all[it].parts.len() == parts);
        let alike = alike.fold(0, |set, it| set | 1 << it) & self.reserved;
        for class in &mut self.classes {
            if class.parent == home && class.set() == whole && class.order.len() != 1 {
                class.reserved = alike;
            }
        }
    }

    /// The registers that are the lower and the upper half of a pair.
    pub fn halves(&self, register: usize) -> Option<[usize; 2]> {
        let parts = &self.all[register].parts;
        let (low, high) = parts.split_at(parts.len() / 2);
        let find = |parts: &[usize]| match parts {
            [] => None,
            [unit] => Some(*unit),
            _ => self.all.iter().position(|it| it.parts == parts),
        };
        (low.len() == high.len()).then_some([find(low)?, find(high)?])
    }

    /// Whether the integer type has a class of its own, apart from that of half its width.
    pub fn is_paired(&self, ty: Type) -> bool {
        let half = Type::int(ty.bits() / 2).and_then(|half| self.home(half));
        ty.is_int() && half.zip(self.home(ty)).is_some_and(|(a, b)| a != b)
    }

    /// A class without a name for these registers of a class with types.
    pub fn subclass(&mut self, parent: usize, set: u128, name: String) -> usize {
        let is_it = |it: &Class| it.parent == parent && it.set() == set;
        self.classes.iter().position(is_it).unwrap_or_else(|| {
            let order = self.classes[parent].order.iter().copied();
            self.classes.push(Class {
                name,
                span: self.classes[parent].span,
                types: Vec::new(),
                order: order.filter(|it| set >> it & 1 != 0).collect(),
                reserved: 0,
                memory: None,
                parent,
            });
            self.classes.len() - 1
        })
    }

    fn check_reserved(&self, name: &RegisterName) -> Result<()> {
        let whole = name.parts.join("_");
        let units = self.find(&whole).map_or(0, |register| self.units(register));
        let overlaps = |class: &&Class| class.order.iter().any(|&r| self.units(r) & units != 0);
        match self.classes.iter().find(overlaps) {
            None => Ok(()),
            Some(class) => {
                let message = format!("`{whole}` is reserved, but `{}` allocates it", class.name);
                Err(Error::new(name.span, message).help("take it out of one of them"))
            }
        }
    }

    fn class(&self, class: &syntax::Class, broken: &[String]) -> Result<Option<Class>> {
        let (name, span) = (class.name.to_string(), class.name.span());
        if self.classes.iter().any(|other| other.name == name) || self.find(&name).is_some() {
            return Err(
                Error::new(span, format!("the name `{name}` is already taken"))
                    .help("give each class and register its own name"),
            );
        }
        let mut types = Vec::new();
        for ident in &class.types {
            let ty = register_type(ident)?;
            if let Some(other) = self.home(ty) {
                let other = &self.classes[other].name;
                let error = Error::new(ident.span(), format!("`{other}` already holds {ty}"));
                return Err(error.help(format_args!(
                    "one class holds each type; for a part of `{other}`, declare a class without types"
                )));
            }
            types.push(ty);
        }
        let (order, memory) = match &class.members {
            Members::Memory(rule) => (Vec::new(), Some(rule.clone())),
            Members::Registers(names, span) if names.is_empty() => {
                return Err(Error::new(*span, format!("class `{name}` is empty"))
                    .help("list the registers that the allocator may use"));
            }
            Members::Registers(names, _) => (self.list(names)?, None),
        };
        let mut class = Class {
            name,
            span,
            types,
            order,
            reserved: 0,
            memory,
            parent: self.classes.len(),
        };
        if class.types.is_empty() {
            class.reserved = class.set() & self.reserved;
            class.order.retain(|it| self.reserved >> it & 1 == 0);
            match self.parent_of(class.set()) {
                Some(parent) => class.parent = parent,
                None if !broken.is_empty() => return Ok(None),
                None => {
                    let message = format!("`{}` is not a part of any class", class.name);
                    return Err(Error::new(span, message).help(
                        "take its registers from one class with types, or give it types of its own",
                    ));
                }
            }
        }
        Ok(Some(class))
    }

    fn parent_of(&self, set: u128) -> Option<usize> {
        (self.classes.iter()).position(|c| !c.types.is_empty() && set != 0 && set & !c.set() == 0)
    }

    fn spell(&mut self, spelling: &syntax::Spelling) -> Result<()> {
        let format = spelling.format.value();
        if !format.contains("{}") {
            return Err(
                Error::new(spelling.format.span(), "this spelling has no `{}`")
                    .help("`{}` stands for the register's name, as in \"%{}\""),
            );
        }
        let mut given = vec![None; self.all.len()];
        for (register, name) in &spelling.names {
            let known = self.all.iter().position(|r| *register == r.name);
            let unknown = || self.unknown(&register.to_string(), register.span());
            given[known.ok_or_else(unknown)?] = Some(name);
        }
        let name = |index: usize| {
            let first = self.all[index].parts.first().copied().unwrap_or(index);
            (given[index]
                .or(given[first])
                .unwrap_or(&self.all[first].name))
            .clone()
        };
        let names: Vec<String> = (0..self.all.len()).map(name).collect();
        let types = match spelling.types.as_slice() {
            [] => Type::ALL.to_vec(),
            types => types.iter().map(register_type).collect::<Result<_>>()?,
        };
        for (register, name) in self.all.iter_mut().zip(names) {
            for &ty in &types {
                register.spellings[ty as usize] = format.replace("{}", &name);
            }
        }
        Ok(())
    }

    fn unknown(&self, name: &str, span: Span) -> Error {
        Error::unknown(span, "register", name, self.names())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let present = (0..self.all.len()).filter(|index| self.present >> index & 1 != 0);
        present.map(|index| self.all[index].name.as_str())
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let index = self.all.iter().position(|register| register.name == name)?;
        (self.present >> index & 1 != 0).then_some(index)
    }

    pub fn list(&self, names: &[RegisterName]) -> Result<Vec<usize>> {
        let mut list = Vec::new();
        for name in names {
            let whole = name.parts.join("_");
            let register = self
                .find(&whole)
                .ok_or_else(|| self.unknown(&whole, name.span))?;
            if list.contains(&register) {
                return Err(Error::new(name.span, format!("`{whole}` is listed twice"))
                    .help("remove one of them"));
            }
            list.push(register);
        }
        Ok(list)
    }

    /// The class that holds the type.
    pub fn home(&self, ty: Type) -> Option<usize> {
        (self.classes.iter()).position(|class| class.types.contains(&ty))
    }

    /// The class of that name. A register is a class of its own; a reserved one holds a `pointer`.
    pub fn class_named(&mut self, name: &Ident, pointer: Type) -> Result<Option<usize>> {
        let (span, name) = (name.span(), name.to_string());
        if let Some(class) = self.classes.iter().position(|class| class.name == name) {
            return Ok(Some(class));
        }
        let Some(register) = self.find(&name) else {
            return Ok(None);
        };
        let reserved = self.reserved & 1 << register;
        let parent = (self.parent_of(1 << register))
            .or(self.home(pointer).filter(|_| reserved != 0))
            .ok_or_else(|| in_no_class(&name, span))?;
        self.classes.push(Class {
            name,
            span,
            types: Vec::new(),
            order: vec![register],
            reserved,
            memory: None,
            parent,
        });
        Ok(Some(self.classes.len() - 1))
    }

    /// Whether the class is a reserved register's own.
    pub fn is_reserved(&self, class: usize) -> bool {
        self.classes[class].types.is_empty() && self.classes[class].set() & self.reserved != 0
    }

    /// How many parts each register of the class has at least, or 1.
    pub fn parts_of(&self, class: usize) -> usize {
        let counts = self.classes[class]
            .order
            .iter()
            .map(|&it| self.all[it].parts.len());
        counts.min().unwrap_or(0).max(1)
    }

    /// Makes a class of the pairs among the registers for the widest integer, where it is taken apart.
    pub fn add_class_of_pairs(&mut self) {
        let widest = Type::INTS.iter().rfind(|&&ty| self.home(ty).is_some());
        if let Some(class) = widest
            .filter(|&&ty| self.is_paired(ty))
            .and_then(|&ty| self.home(ty))
        {
            let pairs = self.classes[class]
                .order
                .iter()
                .filter(|&&it| self.halves(it).is_some());
            let set = pairs.fold(0, |set, it| set | 1 << it);
            self.subclass(class, set, format!("{}_pairs", self.classes[class].name));
        }
    }

    /// Whether each register of the class is a pair with a part of that number.
    pub fn has_part(&self, class: usize, part: usize) -> bool {
        let order = &self.classes[class].order;
        !order.is_empty() && order.iter().all(|&r| part < self.all[r].parts.len())
    }

    /// The register itself, or the parts of a pair.
    pub fn units(&self, register: usize) -> u128 {
        match self.all[register].parts.as_slice() {
            [] => 1 << register,
            parts => parts.iter().fold(0, |set, part| set | 1 << part),
        }
    }
}

pub fn in_no_class(name: &str, span: Span) -> Error {
    let message = format!("`{name}` is in no class, so no value is ever in it");
    Error::new(span, message).help("write a reserved register in the template itself")
}

fn register_type(name: &Ident) -> Result<Type> {
    match resolve_type(name)? {
        ty @ (Type::Void | Type::Bool) => {
            Err(Error::new(name.span(), format!("no register holds {ty}"))
                .help("a condition is a `rule` with a `setup`"))
        }
        ty => Ok(ty),
    }
}

/// The registers that classes with types and `reserved` bring into being.
fn declared(description: &Description) -> impl Iterator<Item = &RegisterName> {
    let typed = description.classes.iter().filter(|c| !c.types.is_empty());
    let members = typed.flat_map(|class| match &class.members {
        Members::Registers(names, _) => names.as_slice(),
        Members::Memory(_) => &[],
    });
    members.chain(&description.reserved)
}
