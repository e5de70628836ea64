//! Tests of the allocator, on random code and on the shapes that matter, and of its checker.

mod faults;
mod machine;
mod program;
mod quality;
mod random;

use burg_ir::Type;

use super::liveness::Budget;
use super::{Environment, allocate, check, run_within};
use crate::code::mir::{Code, Role};
use machine::environment;
use program::{PLAIN, Program};

/// Allocates and checks.
fn allocated(before: &Code, environment: &Environment) -> Result<Code, String> {
    let mut after = before.clone();
    allocate(&mut after, environment).map_err(|error| error.to_string())?;
    check(before, &after, environment).map_err(|fault| fault.to_string())?;
    Ok(after)
}

#[test]
fn random_code_passes_the_checker() {
    for seed in 0..1000 {
        let before = random::code(seed);
        for words in [3, 5, 8] {
            let environment = Environment {
                optimize: seed % 8 != 0,
                share_slots: seed % 7 != 0,
                free_saves: seed % 5 == 0,
                ..environment(words)
            };
            if let Err(fault) = allocated(&before, &environment) {
                panic!("seed {seed}, {words} registers: {fault}");
            }
        }
    }
}

#[test]
fn values_whose_liveness_is_too_costly_stay_in_memory() {
    for seed in 0..300 {
        let (before, environment) = (random::code(seed), environment(5));
        let mut after = before.clone();
        let budget = Budget {
            shared: seed as usize,
            each: 1,
        };
        run_within(&mut after, &environment, budget).unwrap();
        if let Err(fault) = check(&before, &after, &environment) {
            panic!("seed {seed}: {fault}");
        }
    }
}

#[test]
fn too_many_operands_are_an_error() {
    let mut program = Program::default();
    let block = program.block(1.0);
    let inputs = [(); 9].map(|()| program.define(block, Type::I32));
    program.push(
        block,
        PLAIN,
        &inputs.map(|input| program.any(input, Role::Use)),
    );
    assert!(allocate(&mut program.code, &environment(8)).is_err());
}

#[test]
fn two_values_in_one_fixed_register_are_an_error() {
    let mut program = Program::default();
    let block = program.block(1.0);
    let inputs = [(); 2].map(|()| program.define(block, Type::I32));
    program.push(
        block,
        PLAIN,
        &inputs.map(|input| program.fixed(input, Role::Use, 1)),
    );
    assert!(allocate(&mut program.code, &environment(8)).is_err());
}

#[test]
fn a_rotation_of_more_values_than_registers_is_resolved() {
    let mut program = Program::default();
    let [entry, body] = [1.0, 10.0].map(|frequency| program.block(frequency));
    let types = [Type::I32, Type::F64].repeat(6);
    let first: Vec<_> = types.iter().map(|&ty| program.define(entry, ty)).collect();
    let mut params: Vec<_> = types.iter().map(|&ty| program.param(body, ty)).collect();
    program.jump(entry, body, &first);
    params.iter().for_each(|&param| program.read(body, param));
    params.rotate_left(2);
    program.jump(body, body, &params);
    allocated(&program.code, &environment(3)).unwrap();
}

#[test]
fn forty_thousand_blocks_are_allocated() {
    let mut program = Program::default();
    let mut block = program.block(1.0);
    let constants = [(); 6].map(|()| program.define(block, Type::I32));
    let mut sum = program.define(block, Type::I32);
    for round in 0..13_334 {
        let [then, otherwise, join] = [0.5, 0.5, 1.0].map(|frequency| program.block(frequency));
        let test = program.any(constants[round % 6], Role::Use);
        program.branch(block, &[test], &[then, otherwise]);
        program.call(then, &[]);
        let changed = program.modify(then, sum);
        program.jump(then, join, &[changed]);
        program.jump(otherwise, join, &[sum]);
        (block, sum) = (join, program.param(join, Type::I32));
    }
    program.read(block, sum);
    allocated(&program.code, &environment(5)).unwrap();
}
