//! Decides what becomes of a warning, given the `-W` flags and the pragmas before it.

use rustc_hash::FxHashMap;

use super::{Group, Warning};
use crate::source::Location;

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
    required_are_errors: bool,
    enabled: FxHashMap<String, bool>,
    is_error: FxHashMap<String, bool>,
}

impl WarningPolicy {
    /// Obeys `-w`.
    pub fn silence(&mut self) {
        self.silent = true;
    }

    /// Obeys `-pedantic-errors`.
    pub fn enforce_standard(&mut self) {
        self.apply("pedantic");
        self.required_are_errors = true;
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

    /// What becomes of `warning` before any pragma.
    pub(super) fn setting(&self, warning: Warning) -> Setting {
        let group = match warning.group {
            Group::AllOrPedantic if self.enabled.get("pedantic") == Some(&true) => "pedantic",
            Group::All | Group::AllOrPedantic => "all",
            Group::Extra => "extra",
            Group::Pedantic => "pedantic",
            Group::Default | Group::Named | Group::Remark => warning.name,
        };
        let flag =
            |table: &FxHashMap<String, bool>| table.get(warning.name).or(table.get(group)).copied();
        let from_flags = if self.silent {
            Level::Ignored
        } else if warning.group == Group::Remark {
            Level::Remark
        } else if !flag(&self.enabled).unwrap_or(warning.group == Group::Default) {
            Level::Ignored
        } else if flag(&self.is_error)
            .unwrap_or(self.all_are_errors || self.required_are_errors && warning.is_required)
        {
            Level::Error
        } else {
            Level::Warning
        };
        Setting {
            names: [warning.name, group],
            is_fixed: self.silent || warning.group == Group::Remark,
            from_flags,
            level: from_flags,
            saved: Vec::new(),
            obeyed: 0,
        }
    }
}

/// What becomes of one warning, as the pragmas are read in order.
pub(super) struct Setting {
    /// The warning's name and its group's.
    names: [&'static str; 2],
    /// No pragma has a say.
    is_fixed: bool,
    from_flags: Level,
    level: Level,
    saved: Vec<Level>,
    /// How many pragmas have been read.
    obeyed: usize,
}

impl Setting {
    /// The level after `pragmas`, which start with those of the last call.
    pub fn after(&mut self, pragmas: &[(Location, WarningPragma)]) -> Level {
        if self.is_fixed {
            return self.level;
        }
        for (_, pragma) in pragmas.iter().skip(self.obeyed) {
            self.obeyed += 1;
            match pragma {
                WarningPragma::Push => self.saved.push(self.level),
                WarningPragma::Pop => self.level = self.saved.pop().unwrap_or(self.from_flags),
                WarningPragma::Set(name, new) if self.names.contains(&name.as_str()) => {
                    self.level = *new
                }
                WarningPragma::Set(..) => {}
            }
        }
        self.level
    }
}
