//! The last step, and the only one that makes text.

mod align;
mod data;
mod debug;
mod flags;
mod function;
mod inline_asm;
mod landing;
mod routines;
mod sections;

use burg_ir::Symbol;
use burg_ir::id::IdVec;
use rustc_hash::FxHashMap;

pub(crate) use self::data::{header, trailer};
use self::debug::Description;
pub(crate) use self::function::run;
use crate::code::Unit;
use crate::model::names;

/// A unit as a file of assembly.
pub(crate) struct File<'a> {
    unit: &'a Unit<'a>,
    /// What the assembler calls each symbol.
    pub names: IdVec<Symbol, Box<str>>,
    named_sections: FxHashMap<&'a str, sections::Uses>,
    description: Option<Description<'a>>,
    routines: routines::Routines,
}

impl<'a> File<'a> {
    pub fn new(unit: &'a Unit<'a>) -> Self {
        Self {
            unit,
            names: names::spell_all(unit.module, &unit.assembly),
            named_sections: sections::named(unit.module, unit.pic),
            description: Description::new(unit),
            routines: routines::Routines::new(&unit.assembly),
        }
    }
}

impl<'a> std::ops::Deref for File<'a> {
    type Target = Unit<'a>;

    fn deref(&self) -> &Unit<'a> {
        self.unit
    }
}
