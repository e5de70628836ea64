//! Writes the ports that `src/main.rs` includes: those of `seeds.txt`, or of `BURG_PORTS`.
//!
//! Each description is expanded here as `machine!` would expand it, so that one which is refused
//! becomes an entry with its error and does not stop the build.

#[allow(dead_code)]
mod src {
    pub mod port;
}

use src::port;

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, panic};

use port::Port;

/// Reads seeds such as `3 10..20`, on each line up to a `:` or a `#`.
fn seeds(text: &str) -> Vec<u64> {
    let number = |text: &str| text.parse::<u64>().expect("a seed is a number");
    let lines = text
        .lines()
        .filter_map(|line| line.split([':', '#']).next());
    let range = |word: &str| match word.split_once("..") {
        Some((first, end)) => number(first)..number(end),
        None => number(word)..number(word) + 1,
    };
    let words = lines.flat_map(str::split_whitespace);
    let mut seeds: Vec<u64> = words.flat_map(range).collect();
    seeds.sort_unstable();
    seeds.dedup();
    seeds
}

/// The first error in an expansion, as a string literal.
fn first_error(expansion: &str) -> Option<&str> {
    let (_, rest) = expansion.split_once("compile_error ! { ")?;
    Some(&rest[..=rest.find("\" }")?])
}

fn main() {
    println!("cargo::rerun-if-env-changed=BURG_PORTS");
    println!("cargo::rerun-if-changed=seeds.txt");
    let chosen = env::var("BURG_PORTS").or_else(|_| fs::read_to_string("seeds.txt"));
    let (mut modules, mut entries) = (String::new(), String::new());
    for seed in seeds(&chosen.expect("there is a list of seeds")) {
        let port = Port::random(seed);
        // The lines are numbered as in the port's source.
        let description = format!("\n{}", port.description);
        let expansion = panic::catch_unwind(|| {
            let tokens = description.parse().expect("a description is Rust's tokens");
            burg_description::expand(tokens).to_string()
        });
        let build = match expansion.as_deref().map(|text| (text, first_error(text))) {
            Err(_) => "Panicked".to_owned(),
            Ok((_, Some(error))) => format!("Refused({error})"),
            Ok((expansion, None)) => {
                let parameters = port.parameters();
                _ = writeln!(modules, "mod port{seed} {{\n{expansion}\n{parameters}}}");
                format!("Built(&port{seed}::PARTS)")
            }
        };
        _ = writeln!(entries, "    ({seed}, Build::{build}),");
    }
    let text = format!("{modules}\npub static PORTS: &[(u64, Build)] = &[\n{entries}];\n");
    let directory = env::var("OUT_DIR").expect("Cargo names a directory");
    fs::write(Path::new(&directory).join("ports.rs"), text).expect("the directory is writable");
}
