//! Links our code with GCC's, each calling the other with random signatures.

use std::ops::Range;

use burg_tests::{Result, signatures};

use crate::Suite;

const SEEDS: Range<u64> = 0..2;

pub fn add(suite: &mut Suite) -> Result {
    for target in suite.targets_with("linux")? {
        for seed in SEEDS {
            let name = format!("abi/{}/seed-{seed}", target.name());
            suite.test(name, move || {
                let folder = tempfile::tempdir()?;
                signatures::check(target, seed, &folder.path().join("signatures.c"))
            });
        }
    }
    Ok(())
}
