//! Builds `watcher.c`, which runs a Linux program under signals that overwrite the unused stack,
//! and reads its report.

use std::fs;
use std::path::PathBuf;

use crate::{Cache, Outcome, Process, Result, Target, path};

/// An object file to link into a program.
#[derive(Debug, Hash)]
pub struct Watcher {
    object: PathBuf,
    interrupts: bool,
}

impl Watcher {
    /// Enough signals to step through a short program.
    pub const QUICK: u32 = 4_000;
    /// Enough for most of the tests' programs.
    pub const THOROUGH: u32 = 200_000;

    /// One that sends so many signals as fast as it can, and then ever fewer. It sends none on a
    /// target that cannot take them.
    pub fn new(target: &Target, signals: u32, cache: &Cache) -> Result<Self> {
        let signals = if target.has("signals")? { signals } else { 0 };
        let source = path("src/watcher.c");
        let key = (target.gcc()?, signals, fs::read(&source)?);
        let object = cache.file(key, "o", |object| {
            let gcc = target.gcc()?.args(["-O2", "-c"]).arg(&source);
            let gcc = gcc.arg(format!("-DDENSE={signals}")).arg("-o").arg(object);
            gcc.output().map(drop)
        })?;
        let interrupts = signals > 0;
        Ok(Self { object, interrupts })
    }

    /// Adds it to a call of a compiler. Symbols are bound at once, which would otherwise take up
    /// most of the signals.
    pub(crate) fn link(&self, compiler: Process) -> Process {
        compiler.arg(&self.object).args(["-Wl,-z,now", "-lm"])
    }

    /// The float exceptions that a run ended with, unless it left by `_exit` and so did not say.
    pub(crate) fn exceptions(&self, outcome: &Outcome) -> Result<Option<String>> {
        let field = |label| {
            outcome
                .stderr
                .lines()
                .find_map(|line| line.strip_prefix(label))
        };
        if self.interrupts && field("signals: ") == Some("0") {
            return Err("no signal arrived".into());
        }
        Ok(field("float exceptions:").map(|names| names.trim().to_owned()))
    }
}
