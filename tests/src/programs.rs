//! The self-checking programs of `tests/programs`. Each must exit with 0 and print what
//! `NAME.c.expected` holds, if there is such a file. The comments that open a program may say
//! what it `needs:` of a target, which `flags:` the compiler gets, and which float `exceptions:`
//! it ends with, where GCC cannot tell.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Cache, Outcome, Process, Result, Target, Watcher, expect_same, files, path};

/// The need that keeps a program from the interpreter.
const MACHINE: &str = "machine";
/// The need that keeps the watcher's signals from a program.
const QUIET: &str = "quiet";

/// One of the programs.
#[derive(Debug)]
pub struct Program {
    source: PathBuf,
    text: String,
    expected: Option<String>,
}

impl Program {
    /// All of them, in order of name.
    pub fn all() -> Result<Vec<Self>> {
        let read = |source: PathBuf| {
            Ok(Self {
                text: fs::read_to_string(&source)?,
                expected: fs::read_to_string(source.with_extension("c.expected")).ok(),
                source,
            })
        };
        let sources = files(&path("programs"), "c")?;
        sources.into_iter().map(read).collect()
    }

    /// Its file.
    pub fn source(&self) -> &Path {
        &self.source
    }

    /// What follows the label in the opening comments.
    fn stated(&self, label: &str) -> Option<&str> {
        let mut opening = self.text.lines().map_while(|line| line.strip_prefix("//"));
        opening.find_map(|line| Some(line.trim().strip_prefix(label)?.trim()))
    }

    fn words(&self, label: &str) -> impl Iterator<Item = &str> {
        self.stated(label).unwrap_or_default().split_whitespace()
    }

    /// Whether the target has all that it needs.
    pub fn fits(&self, target: &Target) -> Result<bool> {
        let needs = self.words("needs:");
        let needs: Vec<_> = needs
            .filter(|&need| need != MACHINE && need != QUIET)
            .collect();
        let fits = target.has(&needs.join(" "));
        Ok(fits.map_err(|error| format!("{}: {error}", self.source.display()))?)
    }

    /// Whether it can run in the interpreter.
    pub fn is_interpretable(&self) -> bool {
        !self.words("needs:").any(|need| need == MACHINE)
    }

    /// A call of the compiler with the program's flags and the verifiers on, but no input yet.
    pub fn burgcc(&self, target: &Target) -> Process {
        let burgcc = target.burgcc().args(["--verify", "-w"]);
        burgcc.args(self.words("flags:"))
    }

    /// Fails unless a run of the program passed.
    pub fn judge(&self, outcome: Outcome) -> Result {
        let output = outcome.success()?;
        match &self.expected {
            Some(expected) => expect_same(expected, &output),
            None => Ok(()),
        }
    }

    /// Runs it on a Linux target with the watcher. It must pass, and end with the float exceptions
    /// that GCC's build ends with.
    pub fn run_watched(
        &self,
        target: &Target,
        level: &str,
        watcher: &Watcher,
        cache: &Cache,
    ) -> Result {
        let quiet = Watcher::new(target, 0, cache)?;
        let needs_quiet = self.words("needs:").any(|need| need == QUIET);
        let watcher = if needs_quiet { &quiet } else { watcher };
        let ours = self.burgcc(target).args([level, "--run"]).arg(&self.source);
        let outcome = watcher.link(ours).run()?;
        let raised = watcher.exceptions(&outcome);
        self.judge(outcome)?;
        let (Some(raised), true) = (raised?, target.has("float-flags")?) else {
            return Ok(());
        };
        let expected = match self.stated("exceptions:") {
            Some(names) => names.to_owned(),
            // This spares GCC about half of the programs.
            None if raised.is_empty() && !self.mentions_floats() => return Ok(()),
            None => self
                .exceptions_with_gcc(target, &quiet, cache)
                .map_err(|fault| format!("{fault}\nif GCC is wrong, state the `// exceptions:`"))?,
        };
        if raised != expected {
            let name = target.name();
            let fault = format!("float exceptions {raised:?}, and not {expected:?}");
            return Err(format!("{} on {name} at {level}: {fault}", self.source.display()).into());
        }
        Ok(())
    }

    fn mentions_floats(&self) -> bool {
        let words = ["float", "double", "math.h", "fenv.h"];
        words.iter().any(|word| self.text.contains(word))
    }

    fn exceptions_with_gcc(
        &self,
        target: &Target,
        quiet: &Watcher,
        cache: &Cache,
    ) -> Result<String> {
        let header = fs::read(path("programs/check.h"))?;
        cache.text((target.gcc()?, &self.text, header, quiet), || {
            let folder = tempfile::tempdir()?;
            let executable = folder.path().join("reference");
            let gcc = target
                .gcc()?
                .args(["-w", "-pipe"])
                .args(self.words("flags:"));
            let gcc = quiet.link(gcc.arg(&self.source));
            gcc.args(["-latomic", "-o"]).arg(&executable).output()?;
            let outcome = target.execute(&executable)?.run()?;
            let raised = quiet.exceptions(&outcome)?;
            outcome.success()?;
            Ok(raised.ok_or("GCC's build did not report its float exceptions")?)
        })
    }
}
