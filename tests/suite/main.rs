//! The whole-compiler tests, a module a topic. Each drives the compiler through its command
//! line, on every target that has what the test needs. Names read `topic/target/test`, so
//! `cargo test -p burg-tests --test suite -- /mips/` picks a target.

mod abi;
mod check_target;
mod driver;
mod libraries;
mod porting;
mod programs;
mod random;
mod random_ir;
mod runtime;
mod snapshots;

use std::path::Path;
use std::process::ExitCode;

use burg_tests::{Cache, Compiler, Result, Target};
use libtest_mimic::{Arguments, Trial};

/// Each topic's function that adds its tests.
const TOPICS: &[fn(&mut Suite) -> Result] = &[
    abi::add,
    check_target::add,
    driver::add,
    libraries::add,
    porting::add,
    programs::add,
    random::add,
    random_ir::add,
    runtime::add,
    snapshots::add,
];

/// The tests so far, and what they run on.
struct Suite {
    compiler: &'static Compiler,
    targets: &'static [Target],
    /// These run only the check, and the programs at one level.
    test_ports: &'static [Target],
    /// The targets in the release build, if one is given.
    released: &'static [Target],
    cache: &'static Cache,
    trials: Vec<Trial>,
}

impl Suite {
    fn test(&mut self, name: String, body: impl FnOnce() -> Result + Send + 'static) {
        self.trials.push(Trial::test(name, || Ok(body()?)));
    }

    /// The target in the release build if there is one, which is faster, and is what people run.
    fn released(&self, target: &'static Target) -> &'static Target {
        let same = self.released.iter().find(|it| it.name() == target.name());
        same.unwrap_or(target)
    }

    /// Whether the compiler has the built-in targets, and is not a port's own. The tests that are
    /// about no one target call those by name, and run programs on the host.
    fn has_built_in_targets(&self) -> Result<bool> {
        Ok(!self.targets_with("built-in")?.is_empty())
    }

    /// The targets that have all that a list such as `ieee int32` asks for.
    fn targets_with(&self, needs: &str) -> Result<Vec<&'static Target>> {
        let mut fitting = Vec::new();
        for target in self.targets {
            if target.has(needs)? {
                fitting.push(target);
            }
        }
        Ok(fitting)
    }
}

fn collect() -> Result<Vec<Trial>> {
    let compiler = Compiler::chosen_or(env!("CARGO_BIN_EXE_burgcc-under-test"));
    let cache = Cache::new(Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    let released = Compiler::release().map(|release| release.targets());
    let mut suite = Suite {
        released: released.transpose()?.unwrap_or_default().leak(),
        targets: compiler.targets()?.leak(),
        test_ports: compiler.test_ports()?.leak(),
        compiler: Box::leak(Box::new(compiler)),
        cache: Box::leak(Box::new(cache)),
        trials: Vec::new(),
    };
    for add in TOPICS {
        add(&mut suite)?;
    }
    Ok(suite.trials)
}

fn main() -> ExitCode {
    let arguments = Arguments::from_args();
    match collect() {
        Ok(trials) => libtest_mimic::run(&arguments, trials).exit_code(),
        Err(error) => {
            eprintln!("cannot list the tests: {error}");
            ExitCode::FAILURE
        }
    }
}
