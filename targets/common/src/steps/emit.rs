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

use std::sync::Mutex;

use burg_ir::Symbol;
use burg_ir::id::IdVec;
use rustc_hash::FxHashMap;

pub(crate) use self::data::{header, trailer};
use self::debug::Description;
pub(crate) use self::function::run;
use crate::code::Unit;
use crate::code::usage::Usage;
use crate::model::names;

/// A unit as a file of assembly.
pub(crate) struct File<'a> {
    unit: &'a Unit<'a>,
    /// What the assembler calls each symbol.
    pub names: IdVec<Symbol, Box<str>>,
    named_sections: FxHashMap<&'a str, sections::Uses>,
    description: Option<Description<'a>>,
    routines: routines::Routines,
    usages: Option<Mutex<Vec<Usage>>>,
}

impl<'a> File<'a> {
    pub fn new(unit: &'a Unit<'a>) -> Self {
        Self {
            unit,
            names: names::spell_all(unit.module, &unit.assembly),
            named_sections: sections::named(unit.module, unit.pic),
            description: Description::new(unit),
            routines: routines::Routines::new(&unit.assembly),
            usages: None,
        }
    }

    /// One that keeps what is [recorded](Self::record).
    pub fn recording(mut self) -> Self {
        self.usages = Some(Mutex::default());
        self
    }

    pub fn record(&self, usage: impl FnOnce() -> Usage) {
        if let Some(usages) = &self.usages {
            let usage = usage();
            usages.lock().expect("a push does not panic").push(usage);
        }
    }

    /// What has been recorded, in the order of the symbols.
    pub fn take_usages(&self) -> Vec<Usage> {
        let usages = self.usages.as_ref().and_then(|it| it.lock().ok());
        let mut usages = usages.map_or(Vec::new(), |mut it| std::mem::take(&mut *it));
        usages.sort_by_key(|usage| usage.function);
        usages
    }
}

impl<'a> std::ops::Deref for File<'a> {
    type Target = Unit<'a>;

    fn deref(&self) -> &Unit<'a> {
        self.unit
    }
}
