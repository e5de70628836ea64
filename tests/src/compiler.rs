//! The compiler under test, known only through its command line.

use std::path::{Path, PathBuf};

use crate::target::Origin;
use crate::{Process, Result, Target};

/// The other forms of built-in targets that are tested: each one's name, its target and its flag.
const FORMS: [(&str, &str, &str); 3] = [
    ("rv32i", "riscv32", "-march=rv32i"),
    ("rv32ec", "riscv32", "-march=rv32ec"),
    ("rv32imac", "riscv32", "-march=rv32imac"),
];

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

    /// The build that the variable `BURGCC_RELEASE` names, if any.
    pub fn release() -> Option<Self> {
        let program = std::env::var_os("BURGCC_RELEASE")?.into();
        Some(Self { program })
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.program
    }

    /// A call for the default target.
    pub fn command(&self) -> Process {
        Process::new(&self.program)
    }

    /// The target, or the form of one, of that name.
    pub fn target(&self, name: &str) -> Result<Target> {
        self.probe(name, &self.names()?)
    }

    /// Every target that `--list-targets` prints but the [test ports](Self::test_ports), and the
    /// other forms of the built-in ones.
    pub fn targets(&self) -> Result<Vec<Target>> {
        let names = self.names()?;
        let forms = FORMS.iter().filter(|form| is_built_in(form.1, &names));
        let all = (names.iter().map(String::as_str)).chain(forms.map(|form| form.0));
        let all = all.filter(|name| !is_test_port(name, &names));
        all.map(|name| self.probe(name, &names)).collect()
    }

    /// The ports of `tests/machines`, where they stand beside the built-in targets.
    pub fn test_ports(&self) -> Result<Vec<Target>> {
        let names = self.names()?;
        let ports = names.iter().filter(|name| is_test_port(name, &names));
        ports.map(|name| self.probe(name, &names)).collect()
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

    fn probe(&self, name: &str, names: &[String]) -> Result<Target> {
        let (base, flag) = match FORMS.iter().find(|form| form.0 == name) {
            Some(&(_, base, flag)) => (base, Some(flag)),
            None => (name, None),
        };
        let command = self.command().arg(format!("--target={base}")).args(flag);
        let origin = match (is_built_in(base, names), flag) {
            (false, _) => Origin::Port,
            (true, None) => Origin::BuiltIn,
            (true, Some(_)) => Origin::Form,
        };
        Target::probe(name, origin, command)
    }
}

/// A port may bear the name of a built-in target, so only a compiler that has them all has any.
fn is_built_in(name: &str, names: &[String]) -> bool {
    let ours = || burgcc::TARGETS.iter().map(|target| target.name());
    ours().any(|ours| ours == name) && ours().all(|ours| names.iter().any(|name| name == ours))
}

fn is_test_port(name: &str, names: &[String]) -> bool {
    burg_machines::TARGETS.iter().any(|it| it.name() == name)
        && names.iter().any(|other| is_built_in(other, names))
}
