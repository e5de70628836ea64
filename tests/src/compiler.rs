//! The compiler under test, known only through its command line.

use std::path::{Path, PathBuf};

use crate::{Process, Result, Target};

/// A `burgcc` executable.
#[derive(Clone, Debug)]
pub struct Compiler {
    program: PathBuf,
}

impl Compiler {
    /// The compiler that the variable `BURGCC` names, or else the one at that path.
    pub fn chosen_or(built: impl Into<PathBuf>) -> Self {
        let program = std::env::var_os("BURGCC").map_or_else(|| built.into(), PathBuf::from);
        Self { program }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.program
    }

    /// A call for the default target.
    pub fn command(&self) -> Process {
        Process::new(&self.program)
    }

    /// The target of that name.
    pub fn target(&self, name: &str) -> Result<Target> {
        Target::probe(name, self.command().arg(format!("--target={name}")))
    }

    /// Every target that `--list-targets` prints.
    pub fn targets(&self) -> Result<Vec<Target>> {
        let listing = self.command().arg("--list-targets").output()?;
        let targets: Vec<Target> = listing
            .lines()
            .filter_map(|line| line.split_whitespace().next())
            .map(|name| self.target(name))
            .collect::<Result<_>>()?;
        if targets.is_empty() {
            return Err("--list-targets prints no target".into());
        }
        Ok(targets)
    }
}
