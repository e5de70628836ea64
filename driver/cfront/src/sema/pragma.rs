//! The pragmas that bear on layout, symbols and floats.

use super::Sema;
use super::tuning::{Tuning, TuningState};
use crate::constant::{self, Folding};
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::token::Name;
use crate::tree::{ExprId, Global, Linkage, Visibility};

pub(super) const PRAGMAS: Warning = Warning::on("pragmas");

/// A packing of 0 means the natural one.
pub(crate) enum Pragma {
    Pack(u32),
    PushPack(Option<Name>, Option<u32>),
    PopPack(Option<Name>),
    /// A weak symbol, and what it is an alias of.
    Weak(Name, Option<Name>),
    Rename(Name, Name),
    PushVisibility(Visibility),
    PopVisibility,
    FenvAccess(bool),
    Tuning(Tuning),
}

#[derive(Default)]
pub(super) struct PragmaState {
    pub pack: u32,
    saved_packs: Vec<(Option<Name>, u32)>,
    pub visibility: Vec<Visibility>,
    pub fenv_access: bool,
    pub tuning: TuningState,
    /// These may come before the declarations that they name, so they wait for the end.
    about_symbols: Vec<(Pragma, Location)>,
}

impl Sema<'_> {
    pub fn pragma(&mut self, pragma: Pragma, at: Location) {
        let state = &mut self.pragmas;
        match pragma {
            Pragma::Pack(limit) => state.pack = limit,
            Pragma::PushPack(label, limit) => {
                state.saved_packs.push((label, state.pack));
                state.pack = limit.unwrap_or(state.pack);
            }
            Pragma::PopPack(label) => match state
                .saved_packs
                .iter()
                .rposition(|it| label.is_none() || it.0 == label)
            {
                Some(index) => {
                    state.pack = state.saved_packs[index].1;
                    state.saved_packs.truncate(index);
                }
                None => self.warn(PRAGMAS, at, "'#pragma pack(pop)' has no matching push"),
            },
            Pragma::PushVisibility(visibility) => state.visibility.push(visibility),
            Pragma::PopVisibility => {
                if state.visibility.pop().is_none() {
                    self.warn(
                        PRAGMAS,
                        at,
                        "'#pragma GCC visibility pop' has no matching push",
                    );
                }
            }
            Pragma::FenvAccess(is_on) => self.set_fenv_access(is_on),
            Pragma::Tuning(tuning) => self.tune(tuning, at),
            Pragma::Weak(..) | Pragma::Rename(..) => state.about_symbols.push((pragma, at)),
        }
    }

    pub fn fenv_access(&self) -> bool {
        self.pragmas.fenv_access
    }

    pub fn set_fenv_access(&mut self, is_on: bool) {
        self.pragmas.fenv_access = is_on;
        if let Some(function) = &mut self.function {
            function.accesses_fenv |= is_on;
        }
    }

    /// What may be folded here.
    pub(super) fn folding(&self) -> Folding {
        match self.in_function() {
            true => Folding::in_code(self.options, self.fenv_access()),
            false => Folding::Always,
        }
    }

    /// Folds an operation, unless code that runs here could tell.
    pub(super) fn fold_operation(&mut self, expr: ExprId) {
        if let Some(number) = constant::number(&self.unit, expr, self.folding()) {
            self.unit[expr].kind = number;
        }
    }

    pub(super) fn apply_symbol_pragmas(&mut self) {
        for (pragma, at) in std::mem::take(&mut self.pragmas.about_symbols) {
            match pragma {
                Pragma::Weak(name, target) => {
                    let target_type = target
                        .and_then(|it| self.linked.get(&it))
                        .map(|&it| self.unit[it].ty);
                    let declared = self.linked.get(&name).copied();
                    let implied = || {
                        Some(self.unit.add_global(Global::new(
                            Some(name),
                            target_type?,
                            at,
                            Linkage::External,
                        )))
                    };
                    if let Some(global) = declared.or_else(implied) {
                        self.unit[global].properties.weak = true;
                        if let Some(target) = target {
                            self.unit[global].properties.alias = Some(self.text(target).into());
                        }
                    }
                }
                Pragma::Rename(name, symbol) => {
                    if let Some(&global) = self.linked.get(&name) {
                        self.unit[global].properties.symbol = Some(self.text(symbol).into());
                    }
                }
                _ => {}
            }
        }
    }
}
