//! Runs passes on functions: on several threads, skipping and stopping as the options say, and
//! turning a pass's panic or invalid result into an error that names it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use burg_ir::Function;

use crate::module::summary::Summary;
use crate::program::{Context, Program};
use crate::{Error, Options};

/// Starting a thread is worth it for this many estimated instructions.
const WORK_PER_THREAD: usize = 2000;

/// A function on its way through the pipeline.
pub struct Unit {
    pub function: Function,
    /// As of the end of the last stage.
    pub summary: Summary,
    /// The pass after which to stop has run.
    stopped: bool,
}

impl Unit {
    pub fn new(function: Function) -> Self {
        Self {
            function,
            summary: Summary::default(),
            stopped: false,
        }
    }
}

/// One function in one stage of the pipeline.
pub struct Runner<'a> {
    pub unit: &'a mut Unit,
    pub context: Context<'a>,
    current: &'static str,
}

impl Runner<'_> {
    /// Runs a pass, and says whether it changed anything.
    pub fn pass(
        &mut self,
        name: &'static str,
        run: impl FnOnce(&mut Function, &Context) -> bool,
    ) -> bool {
        let program = self.context.program;
        if self.unit.stopped {
            return false;
        }
        self.unit.stopped = program.options.stop_after.as_deref() == Some(name);
        if !program.options.enables(name) {
            return false;
        }
        self.current = name;
        let changed = run(&mut self.unit.function, &self.context);
        if program.options.verify
            && let Err(error) = program.module.verify_function(&self.unit.function)
        {
            std::panic::resume_unwind(Box::new(format!("invalid IR {error}")));
        }
        changed
    }
}

/// Whether a pass on the whole module is to run now.
pub fn admits(options: &Options, units: &mut [Unit], name: &str) -> bool {
    let goes_on = !units.iter().any(|unit| unit.stopped);
    if options.stop_after.as_deref() == Some(name) {
        units.iter_mut().for_each(|unit| unit.stopped = true);
    }
    goes_on && options.enables(name)
}

/// Takes every unit through a stage, and renews its summary.
pub fn each(
    program: &Program,
    units: &mut [Unit],
    stage: impl Fn(&mut Runner) + Sync,
) -> Result<(), Error> {
    let total: usize = units.iter().map(|unit| unit.function.value_count()).sum();
    let threads = (program.options.threads.min(units.len())).min(total / WORK_PER_THREAD);
    let queue = Mutex::new(units.iter_mut().enumerate());
    let next = || {
        queue
            .lock()
            .expect("no thread panics with the queue")
            .next()
    };
    let work = || {
        let mut outcomes = std::iter::from_fn(next)
            .map(|(index, unit)| run_stage(program, unit, &stage).map_err(|error| (index, error)));
        outcomes.find_map(Result::err)
    };
    let first_failure = std::thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let own = work();
        let joined = others
            .into_iter()
            .map(|thread| thread.join().expect("panics are caught"));
        joined
            .chain([own])
            .flatten()
            .min_by_key(|failure| failure.0)
    });
    first_failure.map_or(Ok(()), |(_, error)| Err(error))
}

fn run_stage(program: &Program, unit: &mut Unit, stage: impl Fn(&mut Runner)) -> Result<(), Error> {
    let symbol = unit.function.symbol;
    let mut runner = Runner {
        context: Context::new(program, &unit.function),
        unit,
        current: "unused",
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        stage(&mut runner);
        runner.unit.summary = Summary::new(&mut runner.unit.function, &runner.context);
    }));
    outcome.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied());
        Error::Internal {
            function: program.module[symbol].name().to_owned(),
            pass: runner.current,
            message: text.unwrap_or("a panic").to_owned(),
        }
    })
}
