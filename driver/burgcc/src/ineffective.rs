//! The warning about flags that promise something, and are accepted only so that builds go on.

use std::collections::BTreeMap;

use crate::error::{Error, Result, tell};

/// The warning's name in `-W` flags.
const WARNING: &str = "ignored-flag";

#[derive(Clone, Default)]
pub(crate) struct Ineffective {
    /// The flags in force, without their `-f`, by the feature that each asks for.
    flags: BTreeMap<String, String>,
    is_hidden: bool,
    is_error: Option<bool>,
    all_are_errors: bool,
}

impl Ineffective {
    /// Notes the latest word on a feature: `-fFLAG` asks for it, or takes the request back.
    pub fn set(&mut self, feature: &str, flag: &str, is_wanted: bool) {
        match is_wanted {
            true => self.flags.insert(feature.to_owned(), flag.to_owned()),
            false => self.flags.remove(feature),
        };
    }

    /// Obeys `-WFLAG`.
    pub fn apply(&mut self, flag: &str) {
        let (flag, on) = (flag.strip_prefix("no-")).map_or((flag, true), |flag| (flag, false));
        match flag.split_once('=').unwrap_or((flag, "")) {
            ("error", "") => self.all_are_errors = on,
            ("error", WARNING) => {
                self.is_error = Some(on);
                self.is_hidden &= !on;
            }
            (WARNING, "") => self.is_hidden = !on,
            _ => {}
        }
    }

    /// Shows the warnings, and fails if they are errors.
    pub fn report(&self) -> Result {
        if self.is_hidden || self.flags.is_empty() {
            return Ok(());
        }
        let (level, control, result) = match self.is_error.unwrap_or(self.all_are_errors) {
            true => ("error", "-Werror=", Err(Error::Reported)),
            false => ("warning", "-W", Ok(())),
        };
        for flag in self.flags.values() {
            tell(format_args!(
                "burgcc: {level}: '-f{flag}' is not supported, and has no effect \
                 [{control}{WARNING}]\n"
            ));
        }
        result
    }
}
