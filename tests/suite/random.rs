//! A fixed sample of the random tests that `tests/stress` runs at length.

use std::ops::Range;
use std::time::Duration;

use burg_tests::differential::{Generator, Trial, Verdict};
use burg_tests::fuzz::{Fuzzer, Reader};
use burg_tests::{Cache, Compiler, Result, Target};

use crate::Suite;

/// Seeds whose programs end quickly.
const CSMITH_SEEDS: [u64; 3] = [2, 4, 8];
const OWN_SEEDS: Range<u64> = 0..6;
const REPLACEMENTS: u64 = 4;
const PATIENCE: Duration = Duration::from_secs(20);
const FUZZ_SEEDS: Range<u64> = 0..200;

pub fn add(suite: &mut Suite) -> Result {
    let cache = suite.cache;
    // Both generators need the 8-bit types.
    for target in suite.targets_with("byte8")? {
        for seed in CSMITH_SEEDS {
            let name = format!("csmith/{}/seed-{seed}", target.name());
            suite.test(name, move || {
                compare(Generator::Csmith, target, seed, cache)
            });
        }
    }
    for target in suite.targets_with("byte8 atomics")? {
        for seed in OWN_SEEDS {
            let name = format!("random-c/{}/seed-{seed}", target.name());
            let target = if seed % 2 == 0 {
                suite.released(target)
            } else {
                target
            };
            suite.test(name, move || compare(Generator::Own, target, seed, cache));
        }
    }
    if !suite.has_built_in_targets()? {
        return Ok(());
    }
    let compiler = suite.compiler;
    for reader in Reader::ALL {
        suite.test(format!("fuzz/{}", reader.name()), move || {
            fuzz(compiler, reader)
        });
    }
    Ok(())
}

fn compare(generator: Generator, target: &Target, seed: u64, cache: &Cache) -> Result {
    let folder = tempfile::tempdir()?;
    let source = folder.path().join("random.c");
    let trial = Trial {
        generator,
        levels: &["-O0", "-O2"],
        patience: PATIENCE,
        cache,
    };
    let check = |seed| trial.check(std::slice::from_ref(target), seed, &source);
    let mut verdict = check(seed)?;
    // A small machine gets another program in the place of one that it cannot hold.
    for round in 1..=REPLACEMENTS {
        if verdict == Verdict::TooLarge && generator == Generator::Own {
            verdict = check(seed + round * OWN_SEEDS.end)?;
        }
    }
    match verdict {
        Verdict::Agrees | Verdict::AgreesWhereItFits => Ok(()),
        Verdict::Skipped => Err("the reference did not finish".into()),
        Verdict::TooLarge => Err("the program does not fit".into()),
    }
}

fn fuzz(compiler: &Compiler, reader: Reader) -> Result {
    let fuzzer = Fuzzer::new(compiler, reader)?;
    let folder = tempfile::tempdir()?;
    let file = folder
        .path()
        .join("input")
        .with_extension(reader.extension());
    let mut accepted = 0;
    for seed in FUZZ_SEEDS {
        let repeat = format!("tests/stress fuzz {} {seed}..{}", reader.name(), seed + 1);
        let result = fuzzer.try_seed(seed, &file);
        accepted += u32::from(result.map_err(|fault| format!("{fault}\nto repeat: {repeat}"))?);
    }
    if accepted == 0 {
        return Err("every input was rejected, so the fuzzer reaches nothing".into());
    }
    Ok(())
}
