//! Links our code with GCC's, each calling the other with random signatures.

use burg_tests::{Result, signatures};

use crate::Suite;

/// Seed 10 has an array of empty structures, which changes how RISC-V passes the rest.
const SEEDS: [u64; 2] = [0, 10];

pub fn add(suite: &mut Suite) -> Result {
    for target in suite.targets_with("gcc objects")? {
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
