//! Differential testing on Csmith's random programs, each of which prints a checksum of its
//! variables. A Linux target is compared with its GCC and a bare one with the IR interpreter.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::time::Duration;

use crate::{Outcome, Process, Result, Target, expect_same};

/// How many times longer the interpreter may run than GCC's code.
const INTERPRETER_FACTOR: u32 = 5;
const OUR_SECONDS: u32 = 60;
const SIGBUS: i32 = 7;

/// Flags for every compiler.
const FLAGS: [&str; 2] = ["-w", "-I/usr/include/csmith"];

/// They spare GCC some work, such as compiling the header's unused functions.
const GCC_FLAGS: [&str; 3] = [
    "-pipe",
    "-ftoplevel-reorder",
    "-fno-asynchronous-unwind-tables",
];

/// What became of a seed on which nothing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every level printed what the reference printed.
    Agrees,
    /// The reference did not finish, so there is nothing to compare with.
    Skipped,
}

/// What a program must fit.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Fit {
    int_bytes: u32,
    pointer_bytes: u32,
    is_small: bool,
}

impl Fit {
    fn new(target: &Target) -> Result<Self> {
        Ok(Self {
            int_bytes: if target.has("int32")? { 4 } else { 2 },
            pointer_bytes: if target.has("memory(65k)")? { 4 } else { 2 },
            is_small: !target.has("memory(400k)")?,
        })
    }
}

/// Tries the program of that seed on each target in turn, and leaves the last one in `source`.
/// Neighbours that the same program fits share it, as writing it takes much of the time.
/// `patience` is how long the reference may run.
pub fn check(
    targets: &[Target],
    seed: u64,
    levels: &[&str],
    patience: Duration,
    source: &Path,
) -> Result<Verdict> {
    let mut written = None;
    for target in targets {
        let fit = Fit::new(target)?;
        if written.replace(fit) != Some(fit) {
            generate(fit, seed, source)?;
        }
        let on_target = |fault| format!("{}: {fault}", target.name());
        if compare(target, levels, patience, source).map_err(on_target)? == Verdict::Skipped {
            return Ok(Verdict::Skipped);
        }
    }
    Ok(Verdict::Agrees)
}

fn generate(fit: Fit, seed: u64, source: &Path) -> Result {
    let folder = tempfile::tempdir()?;
    // Csmith reads the sizes of its target from a file in its working directory.
    let (int, pointer) = (fit.int_bytes, fit.pointer_bytes);
    let platform = format!("integer size = {int}\npointer size = {pointer}\n");
    std::fs::write(folder.path().join("platform.info"), platform)?;

    let mut csmith = Process::new("env").arg("-C").arg(folder.path());
    csmith = csmith.args(["csmith", "--no-argc", "--seed", &seed.to_string()]);
    if fit.is_small {
        csmith = csmith.args(["--max-funcs", "3", "--max-block-depth", "3"]);
        csmith = csmith.args(["--max-array-dim", "2", "--max-array-len-per-dim", "4"]);
    }
    Ok(std::fs::write(source, csmith.output()?)?)
}

/// Builds a generated program at each level, with the verifiers on, and compares its output
/// with the reference's.
fn compare(target: &Target, levels: &[&str], patience: Duration, source: &Path) -> Result<Verdict> {
    let reference = run_reference(target, patience, source)?;
    // Csmith takes the addresses of packed members, which a strict machine cannot use.
    if reference.timed_out() || reference.status.signal() == Some(SIGBUS) {
        return Ok(Verdict::Skipped);
    }
    let expected = reference.success()?;
    for &level in levels {
        let ours = target
            .burgcc()
            .args(FLAGS)
            .args([level, "--verify", "--run"]);
        let actual = ours.arg(source).seconds(OUR_SECONDS).output()?;
        expect_same(&expected, &actual).map_err(|difference| format!("{level}: {difference}"))?;
    }
    Ok(Verdict::Agrees)
}

fn run_reference(target: &Target, patience: Duration, source: &Path) -> Result<Outcome> {
    if !target.is_linux() {
        let interpreter = target.burgcc().args(FLAGS).args(["-O0", "--interpret"]);
        return interpreter
            .arg(source)
            .limit(patience * INTERPRETER_FACTOR)
            .run();
    }
    let folder = tempfile::tempdir()?;
    let program = folder.path().join("reference");
    let gcc = target.gcc()?.args(FLAGS).args(GCC_FLAGS).arg(source);
    gcc.arg("-o").arg(&program).output()?;
    target.execute(&program)?.limit(patience).run()
}
