//! Runs each declared instruction and compares what it does with what its pattern says.

use std::process::Command;

#[test]
fn each_instruction_does_what_it_declares() {
    let mut compiler = Command::new(env!("CARGO_BIN_EXE_toy-cc"));
    let status = compiler.arg("--check-target").status();
    assert!(status.expect("the compiler starts").success());
}
