//! Runs each declared instruction and compares what it does with what its pattern says.

use std::process::Command;

fn check(flags: &[&str]) {
    let mut compiler = Command::new(env!("CARGO_BIN_EXE_toy-cc"));
    let status = compiler.arg("--check-target").args(flags).status();
    assert!(status.expect("the compiler starts").success());
}

#[test]
fn each_instruction_does_what_it_declares() {
    check(&[]);
}

#[test]
fn so_does_each_with_the_multiplier() {
    check(&["-mmul"]);
}
