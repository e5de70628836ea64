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
        self.probe(name, &self.names()?)
    }

    /// Every target that `--list-targets` prints.
    pub fn targets(&self) -> Result<Vec<Target>> {
        let names = self.names()?;
        names.iter().map(|name| self.probe(name, &names)).collect()
    }

    fn names(&self) -> Result<Vec<String>> {
        let listing = self.command().arg("--list-targets").output()?;
        let names = listing
            .lines()
            .filter_map(|line| line.split_whitespace().next());
        let names = Vec::from_iter(names.map(String::from));
        if names.is_empty() {
            return Err("--list-targets prints no target".into());
        }
        Ok(names)
    }

    /// A port may bear the name of a built-in target, so only a compiler that has them all has any.
    fn probe(&self, name: &str, names: &[String]) -> Result<Target> {
        let ours = || burgcc::TARGETS.iter().map(|target| target.name());
        let is_built_in = ours().any(|ours| ours == name)
            && ours().all(|ours| names.iter().any(|name| name == ours));
        Target::probe(
            name,
            is_built_in,
            self.command().arg(format!("--target={name}")),
        )
    }
}
