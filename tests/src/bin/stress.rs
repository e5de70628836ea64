//! Long runs of the random tests of which the suite holds a sample. `tests/stress` builds and
//! starts this command.

use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs};

use burg_tests::differential::{Generator, Trial, Verdict};
use burg_tests::fuzz::{Fuzzer, Reader};
use burg_tests::programs::Program;
use burg_tests::random_ir::RandomIr;
use burg_tests::{Cache, Compiler, Result, Target, Watcher, signatures};

const USAGE: &str = "\
usage: tests/stress csmith TARGET,... FIRST..END [LEVEL...]    the levels default to -O0 -O2
       tests/stress c TARGET,... FIRST..END [LEVEL...]
       tests/stress signals TARGET,... FIRST..END [LEVEL...]
       tests/stress abi TARGET FIRST..END
       tests/stress ir TARGET FIRST..END [LEVEL...]
       tests/stress fuzz preprocessor|c|ir FIRST..END

Tries each seed from FIRST up to, and without, END. Inputs that fail are kept in target/stress.
BURGCC names another compiler than the one just built.";

/// Most of Csmith's programs end within milliseconds or never.
const PATIENCE: Duration = Duration::from_millis(300);
/// The tests' own programs always end.
const LONG_PATIENCE: Duration = Duration::from_secs(20);

fn main() -> ExitCode {
    let words: Vec<String> = env::args().skip(1).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    match run(&words) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

/// Returns the number of seeds that failed.
fn run(words: &[&str]) -> Result<u64> {
    let compiler = Compiler::chosen_or(env::current_exe()?.with_file_name("burgcc-under-test"));
    let cache = &Cache::new(burg_tests::path("../target/stress/cache"));
    match *words {
        [command @ ("csmith" | "c"), names, seeds, ref levels @ ..] => {
            let (generator, patience) = match command {
                "csmith" => (Generator::Csmith, PATIENCE),
                _ => (Generator::Own, LONG_PATIENCE),
            };
            let trial = Trial {
                generator,
                levels: or_default(levels),
                patience,
                cache,
            };
            let targets = parse_targets(&compiler, names)?;
            let name = format!("{command}-{names}");
            try_seeds(&name, "c", parse_seeds(seeds)?, |seed, source| {
                Ok(match trial.check(&targets, seed, source)? {
                    Verdict::Agrees => "agreed",
                    Verdict::AgreesWhereItFits => "agreed at the levels that fit",
                    Verdict::Skipped => "skipped as the reference did not finish",
                    Verdict::TooLarge => "too large for the machine",
                })
            })
        }
        ["signals", names, seeds, ref levels @ ..] => {
            let targets = parse_targets(&compiler, names)?;
            let programs = Program::all()?;
            let name = format!("signals-{names}");
            try_seeds(&name, "c", parse_seeds(seeds)?, |seed, copy| {
                let program = &programs[usize::try_from(seed)? % programs.len()];
                fs::copy(program.source(), copy)?;
                let mut answer = "not for these targets";
                for target in &targets {
                    if target.is_linux() && program.fits(target)? {
                        let watcher = Watcher::new(target, Watcher::THOROUGH, cache)?;
                        for level in or_default(levels) {
                            program.run_watched(target, level, &watcher, cache)?;
                        }
                        answer = "passed";
                    }
                }
                Ok(answer)
            })
        }
        ["abi", target, seeds] => {
            let target = compiler.target(target)?;
            let name = format!("abi-{}", target.name());
            try_seeds(&name, "c", parse_seeds(seeds)?, |seed, source| {
                signatures::check(&target, seed, source).map(|()| "agreed")
            })
        }
        ["ir", target, seeds, ref levels @ ..] => {
            let target = compiler.target(target)?;
            let generator = RandomIr::new(&target)?;
            let name = format!("ir-{}", target.name());
            try_seeds(&name, "bir", parse_seeds(seeds)?, |seed, file| {
                generator.try_seed(seed, or_default(levels), file)?;
                Ok("agreed")
            })
        }
        ["fuzz", name, seeds] => {
            let reader = Reader::ALL.into_iter().find(|reader| reader.name() == name);
            let reader = reader.ok_or(USAGE)?;
            let fuzzer = Fuzzer::new(&compiler, reader)?;
            let name = format!("fuzz-{name}");
            try_seeds(
                &name,
                reader.extension(),
                parse_seeds(seeds)?,
                |seed, file| {
                    let accepted = fuzzer.try_seed(seed, file)?;
                    Ok(if accepted { "accepted" } else { "rejected" })
                },
            )
        }
        _ => Err(USAGE.into()),
    }
}

fn or_default<'a>(levels: &'a [&'a str]) -> &'a [&'a str] {
    match levels {
        [] => &["-O0", "-O2"],
        _ => levels,
    }
}

fn parse_targets(compiler: &Compiler, names: &str) -> Result<Vec<Target>> {
    names.split(',').map(|name| compiler.target(name)).collect()
}

fn parse_seeds(text: &str) -> Result<Range<u64>> {
    let (first, end) = text.split_once("..").ok_or(USAGE)?;
    Ok(first.parse()?..end.parse()?)
}

/// Calls `attempt` with each seed and a file for its input, and prints how often each of its
/// answers came. Returns the number of failures.
fn try_seeds(
    name: &str,
    extension: &str,
    seeds: Range<u64>,
    attempt: impl Fn(u64, &Path) -> Result<&'static str>,
) -> Result<u64> {
    let folder = burg_tests::path("../target/stress");
    fs::create_dir_all(&folder)?;
    let folder = folder.canonicalize()?;
    let mut answers = std::collections::BTreeMap::<&str, u64>::new();
    let mut failures = 0;
    for seed in seeds {
        let file = folder.join(format!("{name}-{seed}.{extension}"));
        match attempt(seed, &file) {
            Ok(answer) => {
                *answers.entry(answer).or_default() += 1;
                fs::remove_file(file)?;
            }
            Err(fault) => {
                failures += 1;
                println!("{}: {fault}", file.display());
            }
        }
    }
    for (answer, count) in answers {
        print!("{count} {answer}, ");
    }
    println!("{failures} failed");
    Ok(failures)
}
