//! Decides what becomes of a warning, given the `-W` flags and the pragmas before it.

use rustc_hash::FxHashMap;

use super::{Group, Warning};

/// What becomes of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Ignored,
    Remark,
    Warning,
    Error,
}

/// A `#pragma GCC diagnostic` line.
pub(crate) enum WarningPragma {
    Push,
    Pop,
    Set(String, Level),
}

/// The effect of the command line's warning flags.
#[derive(Clone, Debug, Default)]
pub struct WarningPolicy {
    silent: bool,
    all_are_errors: bool,
    enabled: FxHashMap<String, bool>,
    is_error: FxHashMap<String, bool>,
}

impl WarningPolicy {
    /// Obeys `-w`.
    pub fn silence(&mut self) {
        self.silent = true;
    }

    /// Whether `-w` was given.
    pub fn is_silent(&self) -> bool {
        self.silent
    }

    /// Obeys `-WFLAG`: `error`, or `NAME` or `error=NAME`, each perhaps after `no-`.
    pub fn apply(&mut self, flag: &str) {
        let (flag, on) = flag
            .strip_prefix("no-")
            .map_or((flag, true), |f| (f, false));
        if flag == "error" {
            self.all_are_errors = on;
        } else if let Some(name) = flag.strip_prefix("error=") {
            self.is_error.insert(name.to_owned(), on);
            if on {
                self.enabled.insert(name.to_owned(), true);
            }
        } else {
            self.enabled.insert(flag.to_owned(), on);
        }
    }

    /// The level of `warning` after `pragmas`.
    pub(super) fn level<'a>(
        &self,
        warning: Warning,
        pragmas: impl Iterator<Item = &'a WarningPragma>,
    ) -> Level {
        if self.silent {
            return Level::Ignored;
        }
        let group = match warning.group {
            Group::Remark => return Level::Remark,
            Group::AllOrPedantic if self.enabled.get("pedantic") == Some(&true) => "pedantic",
            Group::All | Group::AllOrPedantic => "all",
            Group::Extra => "extra",
            Group::Pedantic => "pedantic",
            Group::Default | Group::Named => warning.name,
        };
        let setting =
            |table: &FxHashMap<String, bool>| table.get(warning.name).or(table.get(group)).copied();
        let from_flags = if !setting(&self.enabled).unwrap_or(warning.group == Group::Default) {
            Level::Ignored
        } else if setting(&self.is_error).unwrap_or(self.all_are_errors) {
            Level::Error
        } else {
            Level::Warning
        };

        let mut level = from_flags;
        let mut saved = Vec::new();
        for pragma in pragmas {
            match pragma {
                WarningPragma::Push => saved.push(level),
                WarningPragma::Pop => level = saved.pop().unwrap_or(from_flags),
                WarningPragma::Set(name, new) if name == warning.name || name == group => {
                    level = *new;
                }
                WarningPragma::Set(..) => {}
            }
        }
        level
    }
}
