//! Differential testing on random C programs that print a checksum. A Linux target is compared
//! with its GCC and a bare one with the IR interpreter.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::{Cache, Process, Result, Target, Watcher, csmith, expect_same, random_c};

/// How many times longer the interpreter may run than GCC's code.
const INTERPRETER_FACTOR: u32 = 5;
const OUR_SECONDS: u32 = 60;
/// Stands for the output of a reference that ran out of time.
const UNFINISHED: &str = "unfinished";

/// Flags for every compiler.
const FLAGS: [&str; 2] = ["-w", csmith::INCLUDE];

/// They spare GCC some work, such as compiling a header's unused functions.
const GCC_FLAGS: [&str; 3] = [
    "-pipe",
    "-ftoplevel-reorder",
    "-fno-asynchronous-unwind-tables",
];

/// What writes the programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generator {
    /// The `csmith` command.
    Csmith,
    /// This crate, whose programs have what Csmith's lack. On Linux they run with the [`Watcher`].
    Own,
}

/// What became of a seed on which nothing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every level printed what the reference printed.
    Agrees,
    /// The reference did not finish, so there is nothing to compare with.
    Skipped,
    /// So did every level at which it fits the machine, but it does not fit at all of them.
    AgreesWhereItFits,
    /// The compiler said at every level that the program is too large for a machine of 16 bits.
    TooLarge,
}

/// How to try each program.
pub struct Trial<'a> {
    /// Where it comes from.
    pub generator: Generator,
    /// The levels at which burgcc builds it.
    pub levels: &'a [&'a str],
    /// How long GCC's build of it may run.
    pub patience: Duration,
    /// Keeps Csmith's programs and GCC's results, which take most of the time.
    pub cache: &'a Cache,
}

impl Trial<'_> {
    /// Tries the program of that seed on each target in turn, with the verifiers on, and leaves
    /// the last one in `source`.
    pub fn check(&self, targets: &[Target], seed: u64, source: &Path) -> Result<Verdict> {
        for target in targets {
            let program = match self.generator {
                Generator::Csmith => csmith::program(target, seed, self.cache)?,
                Generator::Own => random_c::program(seed),
            };
            fs::write(source, &program)?;
            let on_target = |fault| format!("{}: {fault}", target.name());
            let verdict = self.compare(target, &program, source).map_err(on_target)?;
            if verdict != Verdict::Agrees {
                return Ok(verdict);
            }
        }
        Ok(Verdict::Agrees)
    }

    fn compare(&self, target: &Target, program: &str, source: &Path) -> Result<Verdict> {
        let expected = self.reference(target, program, source)?;
        if expected == UNFINISHED {
            return Ok(Verdict::Skipped);
        }
        let mut too_large = 0;
        for &level in self.levels {
            let outcome = self.ours(target, level)?.arg(source).run()?;
            if target.is_small()? && outcome.stderr.contains("does not fit") {
                too_large += 1;
                continue;
            }
            let actual = outcome.success()?;
            expect_same(&expected, &actual).map_err(|fault| format!("{level}: {fault}"))?;
        }
        Ok(match too_large {
            0 => Verdict::Agrees,
            _ if too_large < self.levels.len() => Verdict::AgreesWhereItFits,
            _ => Verdict::TooLarge,
        })
    }

    fn ours(&self, target: &Target, level: &str) -> Result<Process> {
        let ours = target.burgcc().args(FLAGS).seconds(OUR_SECONDS);
        let ours = ours.args([level, "--verify", "--run"]);
        if self.generator == Generator::Csmith || !target.is_linux() {
            return Ok(ours);
        }
        // Signals are slow, and it is optimized code that takes liberties with its frame.
        let signals = Watcher::QUICK / if level == "-O0" { 10 } else { 1 };
        Ok(Watcher::new(target, signals, self.cache)?.link(ours))
    }

    fn reference(&self, target: &Target, program: &str, source: &Path) -> Result<String> {
        if target.is_linux() {
            let key = (target.gcc()?, program, self.patience);
            return self
                .cache
                .text(key, || run_gcc(target, source, self.patience));
        }
        let interpreter = target.burgcc().args(FLAGS).args(["-O0", "--interpret"]);
        output_within(interpreter.arg(source), self.patience * INTERPRETER_FACTOR)
    }
}

fn run_gcc(target: &Target, source: &Path, patience: Duration) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join("reference");
    let gcc = target.gcc()?.args(FLAGS).args(GCC_FLAGS).arg(source);
    gcc.args(["-lm", "-latomic", "-o"]).arg(&program).output()?;
    output_within(target.execute(&program)?, patience)
}

fn output_within(process: Process, limit: Duration) -> Result<String> {
    match process.limit(limit).run()? {
        outcome if outcome.timed_out() => Ok(UNFINISHED.into()),
        outcome => outcome.success(),
    }
}
