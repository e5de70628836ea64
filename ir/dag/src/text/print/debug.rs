//! Writes the descriptions for debuggers.

use std::fmt::{self, Display, Formatter, Result};

use super::function::at;
use super::{Printer, commas, quoted};
use crate::Slot;
use crate::debug::{Declaration, Member, Place, Role, Scope, SourceType, Variable};
use crate::text::words::Word;

impl Printer<'_> {
    pub(super) fn source(&self, f: &mut Formatter) -> Result {
        let Some(info) = &self.module.debug else {
            return Ok(());
        };
        let (name, directory) = (quoted(&info.name), quoted(&info.directory));
        writeln!(f, "\nsource {name} {directory}")?;
        for (number, ty) in info.types.iter().enumerate() {
            write!(f, "describe {number} = ")?;
            source_type(ty, f)?;
            writeln!(f)?;
        }
        (info.globals.iter()).try_for_each(|global| self.variable(global, |slot| slot, f))
    }

    /// `name` spells a slot.
    pub(super) fn scopes<N: Display>(
        &self,
        scopes: &[Scope],
        name: impl Fn(Slot) -> N,
        f: &mut Formatter,
    ) -> Result {
        for (number, scope) in scopes.iter().enumerate() {
            write!(f, "    scope {number}{}", at(scope.loc))?;
            if let Some(function) = &scope.function {
                write!(f, " function {}", declaration(function))?;
            }
            writeln!(f)?;
            for variable in &scope.variables {
                f.write_str("        ")?;
                self.variable(variable, &name, f)?;
            }
        }
        Ok(())
    }

    fn variable<N: Display>(
        &self,
        variable: &Variable,
        name: impl Fn(Slot) -> N,
        f: &mut Formatter,
    ) -> Result {
        match variable.role {
            Role::Plain => f.write_str("variable")?,
            Role::Parameter => f.write_str("parameter")?,
            Role::Count(array) => write!(f, "count {array}")?,
        }
        write!(f, " {}", declaration(&variable.declaration))?;
        match variable.place {
            Place::Symbol(symbol)
                if self.definitions[symbol].is_some() || !self.module[symbol].is_local() =>
            {
                writeln!(f, " = {}", self.symbol(symbol))
            }
            Place::Unknown | Place::Symbol(_) => writeln!(f),
            Place::Slot(slot, 1) => writeln!(f, " = {}", name(slot)),
            Place::Slot(slot, align) => writeln!(f, " = {} align={align}", name(slot)),
            Place::Indirect(slot) => writeln!(f, " = {} indirect", name(slot)),
        }
    }
}

fn declaration(it: &Declaration) -> impl Display {
    fmt::from_fn(|f| write!(f, "{} {}{}", quoted(&it.name), it.ty, at(it.loc)))
}

fn member(it: &Member) -> impl Display {
    fmt::from_fn(|f| {
        write!(f, "{}: {} {}", it.offset, quoted(&it.name), it.ty)?;
        it.width.map_or(Ok(()), |bits| write!(f, " width={bits}"))
    })
}

fn source_type(ty: &SourceType, f: &mut Formatter) -> Result {
    let mut record = |word, tag, size: Option<u64>, members: &[Member]| {
        write!(f, "{word} {}", quoted(tag))?;
        let members = commas(members.iter().map(member));
        size.map_or(Ok(()), |size| write!(f, " size={size} ({members})"))
    };
    match ty {
        SourceType::Struct(tag, size, members) => record("struct", tag, *size, members),
        SourceType::Union(tag, size, members) => record("union", tag, *size, members),
        SourceType::Void => f.write_str("void"),
        SourceType::Basic(name, encoding, size) => {
            write!(f, "{} {} size={size}", encoding.word(), quoted(name))
        }
        SourceType::Modified(modifier, ty) => write!(f, "{} {ty}", modifier.word()),
        SourceType::Typedef(name, ty) => write!(f, "typedef {} {ty}", quoted(name)),
        SourceType::Array(element, None) => write!(f, "array {element}"),
        SourceType::Array(element, Some(count)) => write!(f, "array {element} count={count}"),
        SourceType::Enum(tag, base, constants) => {
            let spell = |(name, value): &(String, i128)| format!("{} = {value}", quoted(name));
            let constants = commas(constants.iter().map(spell));
            write!(f, "enum {} {base} ({constants})", quoted(tag))
        }
        SourceType::Function(result, params, is_variadic) => {
            let rest = is_variadic.then(|| "...".to_owned());
            let params = commas(params.iter().map(u32::to_string).chain(rest));
            write!(f, "function ({params}) -> {result}")
        }
        SourceType::OldFunction(result) => write!(f, "function -> {result}"),
    }
}
