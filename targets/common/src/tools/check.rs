//! Tests each declaration of a description against the IR interpreter, on the real assembler and
//! the real machine or its emulator.
//!
//! `plan` chooses what to try, as `tree`s of the description's forms. Each `case` has a record in
//! memory, which `fields` lays out and `rows` fills with values and the interpreter's results.
//! `program` makes a function of each case, into which `graft` puts exactly the tree's instructions.
//! `sweep` repeats the cases that pass with every register, and `reach` with far targets. What needs
//! a flow graph or a call around it is an ordinary function: those of `scenario`, and the `script`s
//! that try the `convention` and the `frames`. `verdict` lays the blame.

mod audit;
mod case;
mod convention;
mod fields;
mod frames;
mod graft;
mod plan;
mod program;
mod reach;
mod rounding;
mod rows;
mod scenario;
mod script;
mod sweep;
mod tree;
mod verdict;
mod watch;

use std::io;

use burg_expand::Key;
use burg_ir::{DataLayout, Op, Type};

pub use self::verdict::Report;

use self::case::{Body, Case, Probe};
use self::program::Program;
use self::sweep::Sweep;
use self::verdict::Ledger;
use crate::model::{CodeModel, Machine, System, Target};

/// After this many programs that did not run to their end, the check gives up.
const MOST_SETBACKS: usize = 400;
/// About how many bytes of cases one program gets. A 16-bit machine must hold them beside its C
/// library.
const SMALL_PROGRAM: u64 = 20_000;
const LARGE_PROGRAM: u64 = 200_000;

/// What became of a program.
pub enum Run {
    /// The assembler or the linker objected. Each message has its line of the text, if known.
    Refused(Vec<(Option<usize>, String)>),
    /// It printed this, and then ended or was stopped as described.
    Ran(Vec<u8>, Option<String>),
}

/// Builds a program from assembly that defines `main` and uses the C library, and runs it.
pub type Runner<'a> = &'a mut dyn FnMut(&str) -> io::Result<Run>;

/// What every part of the check needs to know.
#[derive(Clone, Copy)]
struct Setting<'a> {
    target: &'a dyn Target,
    machine: &'static Machine,
    layout: &'a DataLayout,
    model: CodeModel,
}

impl Setting<'_> {
    fn is_pic(&self) -> bool {
        self.model != CodeModel::Absolute
    }

    /// Whether the C library is the system's, and not our runtime with the target's start-up code.
    fn is_hosted(&self) -> bool {
        matches!(self.target.toolchain().system, System::Linux { .. })
    }

    /// The most bytes of memory that one case may count on, for its code or for its frame.
    fn room(&self) -> u64 {
        match self.layout.pointer {
            Type::I16 => 8_500,
            _ if self.is_hosted() => 1 << 22,
            _ => 70_000,
        }
    }

    fn covers(&self, op: Op, ty: Type) -> bool {
        self.machine.tables.plan.covers(Key::new(op, ty))
    }
}

/// Checks a target's description.
///
/// # Errors
/// If the runner's tools are missing or fail.
pub fn check(target: &dyn Target, runner: Runner) -> io::Result<Report> {
    if let Some(fault) = audit::fault(target) {
        let file = target.machine().tables.file;
        return Ok(Report::refusal(format!("{file}: error: {fault}")));
    }
    let layout = &target.layout();
    let absolute = Setting {
        target,
        machine: target.machine(),
        layout,
        model: CodeModel::Absolute,
    };
    let is_linux = matches!(target.toolchain().system, System::Linux { .. });
    let has_pic = [Op::PicAddr, Op::GotAddr].map(|op| absolute.covers(op, layout.pointer));
    let shared = (is_linux && has_pic.contains(&true)).then_some(Setting {
        model: CodeModel::Pic,
        ..absolute
    });
    let mut checker = Checker {
        runner,
        ledger: Ledger::new(absolute.machine),
        setbacks: 0,
    };

    checker.batch(absolute, vec![&scenario::empty(absolute)])?;
    if checker.ledger.has_failures() {
        return Ok(checker.ledger.foundation());
    }
    let settings: Vec<Setting> = [absolute].into_iter().chain(shared).collect();
    let mut sweep = Sweep::new();
    for (&setting, cases) in settings.iter().zip(plan::cases(&settings)) {
        checker.run(setting, &cases)?;
        let blamed = checker.ledger.blamed();
        let is_model = |case: &&Case| match &case.body {
            Body::Tree(tree) if case.probe == Probe::Value && !case.rows.is_empty() => tree
                .decls(setting.machine)
                .iter()
                .all(|id| !blamed.contains(id)),
            _ => false,
        };
        let models = Vec::from_iter(cases.iter().filter(is_model));
        checker.run(setting, &sweep.cases(setting, &models))?;
        let mut rest = reach::cases(setting, &models);
        rest.extend(reach::stretched(setting));
        checker.run(setting, &rest)?;
        checker.run(setting, &frames::cases(setting))?;
    }
    checker.run(absolute, &convention::cases(absolute))?;
    checker.batch(absolute, vec![&frames::long_jump(absolute)])?;
    Ok(checker.ledger.report(checker.setbacks < MOST_SETBACKS))
}

fn lack_long_jumps(messages: &[(Option<usize>, String)]) -> bool {
    (messages.iter()).any(|(_, text)| text.contains("setjmp") || text.contains("longjmp"))
}

struct Checker<'a> {
    runner: Runner<'a>,
    ledger: Ledger,
    setbacks: usize,
}

impl Checker<'_> {
    /// Runs the cases in programs that the machine has room for.
    fn run(&mut self, setting: Setting, cases: &[Case]) -> io::Result<()> {
        let room = match setting.layout.pointer {
            Type::I16 => SMALL_PROGRAM,
            _ => LARGE_PROGRAM,
        };
        let (mut batch, mut bytes) = (Vec::new(), 0);
        for case in cases {
            bytes += case.bytes();
            if bytes > room {
                self.batch(setting, std::mem::take(&mut batch))?;
                bytes = case.bytes();
            }
            batch.push(case);
        }
        self.batch(setting, batch)
    }

    /// Runs the cases in as few programs as their failures allow.
    fn batch(&mut self, setting: Setting, cases: Vec<&Case>) -> io::Result<()> {
        let mut waiting = vec![cases];
        while let Some(mut cases) = waiting.pop().filter(|_| self.setbacks < MOST_SETBACKS) {
            if cases.is_empty() {
                continue;
            }
            let program = Program::new(setting, &cases)?;
            if !program.impossible.is_empty() {
                program
                    .impossible
                    .iter()
                    .rev()
                    .for_each(|&index| _ = cases.remove(index));
                waiting.push(cases);
                continue;
            }
            let mut failed = program.failures.clone();
            if failed.is_empty() {
                match (self.runner)(&program.text)? {
                    Run::Ran(output, stop) => {
                        let judged = self.judge(setting, &cases, &program, &output, stop);
                        waiting.push(cases.split_off(judged));
                        continue;
                    }
                    // The system's C library is no part of the port.
                    Run::Refused(messages) if setting.is_hosted() && lack_long_jumps(&messages) => {
                        continue;
                    }
                    Run::Refused(messages) => failed = program.refused(&messages),
                }
            }
            self.setbacks += 1;
            if failed.is_empty() {
                waiting.push(cases.split_off(cases.len() / 2));
            }
            for (index, problem) in failed.into_iter().rev() {
                let case = cases.remove(index);
                self.ledger.record(
                    case,
                    &program.traces[index],
                    Some(problem + &case.circumstances(setting)),
                );
            }
            waiting.push(cases);
        }
        Ok(())
    }

    /// Judges the cases up to the first that did not finish, and counts them.
    fn judge(
        &mut self,
        setting: Setting,
        cases: &[&Case],
        program: &Program,
        mut output: &[u8],
        stop: Option<String>,
    ) -> usize {
        for (index, (case, trace)) in cases.iter().zip(&program.traces).enumerate() {
            let length = case.reported(setting).len() * case.rows.len();
            let Some(own) = output.split_off(..length) else {
                let stop = stop.as_deref().unwrap_or("an early exit");
                let problem = format!(
                    "the program is stopped by {stop}\n{}{}",
                    case.spell(setting, 0),
                    case.circumstances(setting)
                );
                self.ledger.record(case, trace, Some(problem));
                self.setbacks += 1;
                return index + 1;
            };
            self.ledger
                .record(case, trace, case.mismatch(setting, trace, own));
        }
        cases.len()
    }
}
