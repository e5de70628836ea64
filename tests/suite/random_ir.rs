//! Random IR, compiled at `-O0` and `-O2`, agrees with the interpreter on every target.

use std::ops::Range;

use burg_tests::random_ir::RandomIr;
use burg_tests::{Result, Target};

use crate::Suite;

const SEEDS: Range<u64> = 0..24;

pub fn add(suite: &mut Suite) -> Result {
    for target in suite.targets {
        for level in ["-O0", "-O2"] {
            let name = format!("random-ir/{}/{}", target.name(), &level[1..]);
            suite.test(name, move || check(target, level));
        }
    }
    Ok(())
}

fn check(target: &Target, level: &str) -> Result {
    let generator = RandomIr::new(target)?;
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("random.bir");
    for seed in SEEDS {
        let repeat = format!(
            "tests/stress ir {} {seed}..{} {level}",
            target.name(),
            seed + 1
        );
        let result = generator.try_seed(seed, &[level], &file);
        result.map_err(|fault| format!("{fault}\nto repeat: {repeat}"))?;
    }
    Ok(())
}
