//! Errors and warnings. Every stage only records what it finds; which warnings are shown, and
//! which count as errors, is settled when they are rendered, from the `-W` flags, the
//! `#pragma GCC diagnostic` lines and whether the place is in a system header.

mod policy;
mod render;

pub use policy::WarningPolicy;
pub use render::Report;

use rustc_hash::FxHashMap;

use crate::source::Location;
pub(crate) use policy::{Level, WarningPragma};

/// A warning that flags can name. Declare each as a constant beside the code that gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Warning {
    name: &'static str,
    group: Group,
    /// The standard demands a diagnostic, so `-pedantic-errors` makes it an error.
    is_required: bool,
}

/// What turns a warning on, apart from its own name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Group {
    Default,
    All,
    Extra,
    Pedantic,
    AllOrPedantic,
    Named,
    /// Not a fault at all, but something that the program asked to have shown.
    Remark,
}

impl Warning {
    const fn new(name: &'static str, group: Group) -> Warning {
        Warning {
            name,
            group,
            is_required: matches!(group, Group::Pedantic),
        }
    }

    /// The same warning, where the program breaks a rule of the standard.
    pub const fn required(self) -> Warning {
        Warning {
            is_required: true,
            ..self
        }
    }

    /// A warning that is on unless `-Wno-NAME` or `-w` is given.
    pub const fn on(name: &'static str) -> Warning {
        Warning::new(name, Group::Default)
    }

    /// A warning that `-Wall` turns on.
    pub const fn all(name: &'static str) -> Warning {
        Warning::new(name, Group::All)
    }

    /// A violation of the standard that is mostly harmless: `-Wall` or `-pedantic` turns it on.
    pub const fn all_or_pedantic(name: &'static str) -> Warning {
        Warning::new(name, Group::AllOrPedantic)
    }

    /// A warning that `-Wextra` turns on.
    pub const fn extra(name: &'static str) -> Warning {
        Warning::new(name, Group::Extra)
    }

    /// A warning that `-pedantic` turns on.
    pub const fn pedantic(name: &'static str) -> Warning {
        Warning::new(name, Group::Pedantic)
    }

    /// A warning that only `-WNAME` turns on.
    pub const fn off(name: &'static str) -> Warning {
        Warning::new(name, Group::Named)
    }
}

struct Diagnostic {
    /// `None` for an error.
    warning: Option<Warning>,
    location: Location,
    message: String,
    notes: Vec<(Location, String)>,
}

/// The errors and warnings of one translation unit.
#[derive(Default)]
pub(crate) struct Diagnostics {
    found: Vec<Diagnostic>,
    errors: usize,
    /// How often each warning was given.
    warnings: FxHashMap<Warning, usize>,
    /// The latest error or warning was one too many, and its notes go with it.
    is_dropping: bool,
    /// The `#pragma GCC diagnostic` lines, in reading order.
    pragmas: Vec<(Location, WarningPragma)>,
}

/// After this many errors a stage should stop.
const ERROR_LIMIT: usize = 20;
/// How many warnings of one kind are recorded.
const WARNING_LIMIT: usize = 100_000;
/// How many bytes of a message are kept.
const LONGEST_MESSAGE: usize = 1000;

fn clipped(message: String) -> String {
    match message.len() > LONGEST_MESSAGE {
        true => format!(
            "{}…",
            &message[..message.floor_char_boundary(LONGEST_MESSAGE)]
        ),
        false => message,
    }
}

impl Diagnostics {
    /// Records an error. The message starts in lower case, has no full stop and quotes 'like this'.
    pub fn error(&mut self, location: Location, message: impl Into<String>) {
        self.is_dropping = self.is_full();
        self.errors += 1;
        self.record(None, location, message.into());
    }

    /// Records a warning.
    pub fn warning(&mut self, warning: Warning, location: Location, message: impl Into<String>) {
        let count = self.warnings.entry(warning).or_default();
        *count += 1;
        self.is_dropping = *count > WARNING_LIMIT;
        let message = match *count == WARNING_LIMIT {
            true => format!("there are {WARNING_LIMIT} warnings of this kind; no more are sought"),
            false => message.into(),
        };
        self.record(Some(warning), location, message);
    }

    /// Adds a note to the latest error or warning.
    pub fn note(&mut self, location: Location, message: impl Into<String>) {
        if let Some(latest) = self.found.last_mut().filter(|_| !self.is_dropping) {
            latest.notes.push((location, clipped(message.into())));
        }
    }

    /// Whether any error was recorded.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether there are so many errors that no more would be shown.
    pub fn is_full(&self) -> bool {
        self.errors >= ERROR_LIMIT
    }

    /// Each recorded error and warning, unfiltered: its warning's name and its message.
    pub fn messages(&self) -> impl Iterator<Item = (Option<&'static str>, &str)> {
        self.found.iter().map(|found| {
            let name = found.warning.map(|warning| warning.name);
            (name, found.message.as_str())
        })
    }

    pub fn remark(&mut self, location: Location, message: String) {
        self.warning(Warning::new("", Group::Remark), location, message);
    }

    pub fn pragma(&mut self, location: Location, pragma: WarningPragma) {
        self.pragmas.push((location, pragma));
    }

    fn record(&mut self, warning: Option<Warning>, location: Location, message: String) {
        if self.is_dropping {
            return;
        }
        self.found.push(Diagnostic {
            warning,
            location,
            message: clipped(message),
            notes: Vec::new(),
        });
    }
}
