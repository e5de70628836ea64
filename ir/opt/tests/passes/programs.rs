//! Random programs that use the whole IR.

use burg_opt::{Error, Level, PASSES, optimize};
use burg_random as random;

use crate::{check, machine, seeds};

#[test]
fn the_pipeline_keeps_the_result() {
    for seed in seeds(200) {
        let (layout, options) = machine(seed);
        let module = random::program(&layout, seed);
        assert_eq!(check(&module, &options, "checksum", &[vec![]], seed), 1);
    }
}

/// No pass relies on another having run.
#[test]
fn each_pass_keeps_the_result() {
    for seed in seeds(300) {
        let (layout, mut options) = machine(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        let chosen = PASSES[seed as usize % PASSES.len()];
        let others = PASSES.iter().filter(|&&pass| pass != chosen);
        let skipped = others.filter(|_| seed % 2 == 0 || random.bool());
        options.disabled = skipped.map(|pass| pass.to_string()).collect();
        let module = random::program(&layout, seed);
        assert_eq!(check(&module, &options, "checksum", &[vec![]], seed), 1);
    }
}

#[test]
fn threads_do_not_change_the_output() {
    let (layout, mut options) = machine(8);
    let mut size = random::Options::new(&layout);
    size.functions = 60;
    let module = random::program_with(&layout, 1, &size);
    let [one, four] = [1, 4].map(|threads| {
        let mut module = module.clone();
        options.threads = threads;
        optimize(&mut module, &options).unwrap();
        module.to_string()
    });
    assert_eq!(options.level, Level::O2);
    assert!(one == four);
}

#[test]
fn an_unknown_pass_is_refused() {
    let (layout, mut options) = machine(0);
    options.stop_after = Some("vectorize".to_owned());
    let outcome = optimize(&mut random::program(&layout, 0), &options);
    assert!(matches!(outcome, Err(Error::UnknownPass(name)) if name == "vectorize"));
}
