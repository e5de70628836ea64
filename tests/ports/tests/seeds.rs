//! Each port of `seeds.txt` has the outcome that its line states.

use std::path::Path;

#[test]
fn chosen_ports_have_their_outcomes() {
    let executable = Path::new(env!("CARGO_BIN_EXE_ports"));
    let lines = include_str!("../seeds.txt").lines();
    let mut surprises = Vec::new();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (seeds, outcome) = line.split_once(": ").expect("a line states an outcome");
        for seed in seeds.split_whitespace() {
            let verdict = burg_port_tests::verdict(executable, seed.parse().unwrap()).unwrap();
            if !verdict.starts_with(outcome) {
                surprises.push(format!("port {seed} should be {outcome}, but: {verdict}"));
            }
        }
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}
