//! Compiles and runs the programs for one port, and then checks its instructions.

use std::path::Path;
use std::{fs, io};

use burg_codegen::abi::{Convention, Rules};
use burg_codegen::selftest::{self, Run};
use burg_codegen::{Assembly, Error, Frame, Machine, Options, Stack, Target, Toolchain};
use burg_ir::{DataLayout, Interpreter, Module};

use crate::port::Port;
use crate::programs::{self, Program};
use crate::simulator;

/// A port as rustc has built it.
pub struct Parts {
    /// Its description.
    pub machine: &'static Machine,
    /// Its calling convention.
    pub rules: Rules,
    /// Its stack.
    pub stack: Stack,
    /// Its layout.
    pub layout: DataLayout,
    /// Whether its loads and stores work at any address.
    pub unaligned_access: bool,
}

/// What `machine!` makes of a port.
pub enum Build {
    /// It accepts it.
    Built(&'static Parts),
    /// It gives this error.
    Refused(&'static str),
    /// It panics.
    Panicked,
}

impl Target for Parts {
    fn name(&self) -> &'static str {
        "random"
    }

    fn layout(&self) -> DataLayout {
        self.layout.clone()
    }

    fn machine(&self) -> &'static Machine {
        self.machine
    }

    fn convention(&self) -> &dyn Convention {
        &self.rules
    }

    fn frame(&self) -> &dyn Frame {
        &self.stack
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::FLAT;
        assembly.integers = [".i8", ".i16", ".i32", ".i64"];
        assembly
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("random-linux-gnu", "/lib/ld.so.1")
    }

    fn unaligned_access(&self) -> bool {
        self.unaligned_access
    }
}

/// What becomes of a port.
pub enum Outcome {
    RefusedByBuild(String),
    RefusedAtStart(String),
    Named(String),
    /// The check finds, without running anything, a function that it has too few registers for.
    Unfit(String),
    Right,
    Fault(String),
}

/// Tries a port up to its first fault. `directory` gets each program before it is compiled, and
/// then its assembly, so that the last are there however this ends.
pub fn run(seed: u64, build: &Build, directory: &Path) -> io::Result<Outcome> {
    let port = Port::random(seed);
    fs::write(directory.join("port.rs"), port.source())?;
    let parts = match *build {
        Build::Built(parts) => parts,
        Build::Refused(error) => return Ok(Outcome::RefusedByBuild(error.to_owned())),
        Build::Panicked => return Ok(Outcome::Fault("`machine!` panics".into())),
    };
    let (empty, options) = (Module::new(parts.layout()), Options::default());
    let start = burg_codegen::compile(&empty, parts, &options, &mut io::sink());
    if let Err(Error::Inconsistent { message, .. }) = start {
        return Ok(Outcome::RefusedAtStart(message));
    }
    let checked = self_test(&port, parts, directory)?;
    if port.lie.is_some() {
        return Ok(checked);
    }
    Ok(
        match (first_fault(seed, &port, parts, directory)?, checked) {
            // Its programs need not meet what the check has found the port unable to do.
            (_, unfit @ Outcome::Unfit(_)) => unfit,
            (Some(cause), _) => Outcome::Fault(cause),
            (None, checked) => checked,
        },
    )
}

/// Runs `--check-target`, which must name the untrue template if there is one, and otherwise pass.
fn self_test(port: &Port, parts: &Parts, directory: &Path) -> io::Result<Outcome> {
    let mut runner = |text: &str| {
        fs::write(directory.join("check.s"), text)?;
        let mut output = Vec::new();
        Ok(match simulator::assemble(port, text) {
            Ok(image) => {
                let ending = simulator::run(port, &image, "main", port.layout.int, &mut output);
                Run::Ran(output, ending.err())
            }
            Err(objection) => Run::Refused(vec![objection]),
        })
    };
    let report = match selftest::check(parts, &mut runner) {
        Ok(report) => report,
        Err(error) => return Ok(Outcome::Fault(format!("the check stops: {error}"))),
    };
    fs::write(directory.join("check.txt"), report.to_string())?;
    if let ([fault], 0) = (&report.faults[..], report.cases)
        && !fault.contains("in pass")
    {
        return Ok(Outcome::Unfit(
            fault.split_once("error: ").map_or("", |it| it.1).to_owned(),
        ));
    }
    // The description came from no file, so only the line that follows the file's name tells.
    let faults = report.faults.iter().filter_map(|it| it.split_once(':'));
    let faults = Vec::from_iter(faults.map(|(_, rest)| format!("port.rs:{rest}")));
    let blamed = port.lie.map(|line| format!("port.rs:{line}:"));
    let named = blamed.and_then(|place| faults.iter().find(|it| it.starts_with(&place)));
    Ok(match (named, faults.first(), port.lie) {
        (Some(fault), ..) => Outcome::Named(fault.clone()),
        (None, Some(fault), _) => Outcome::Fault(format!("the check blames wrongly: {fault}")),
        (None, None, Some(line)) => Outcome::Fault(format!("the check misses line {line}")),
        (None, None, None) => Outcome::Right,
    })
}

fn first_fault(
    seed: u64,
    port: &Port,
    parts: &Parts,
    directory: &Path,
) -> io::Result<Option<String>> {
    for (program, number) in programs::for_port(port, seed).zip(seed..) {
        fs::write(directory.join("program.bir"), program.module.to_string())?;
        let expected = interpret(&program);
        for optimize in [false, true] {
            let mut options = Options::default();
            (options.optimize, options.verify) = (optimize, true);
            options.for_size = optimize && number % 4 == 0;
            options.frame_pointer = number % 5 == 0;
            let mut text = Vec::new();
            let compiled = burg_codegen::compile(&program.module, parts, &options, &mut text);
            fs::write(directory.join("program.s"), &text)?;
            let checked = match compiled {
                Err(error @ Error::Internal { .. }) => Err(format!("internal error {error}")),
                Err(error) => Err(format!("refused {error}")),
                Ok(()) => check(port, &program, &String::from_utf8_lossy(&text), expected),
            };
            if let Err(cause) = checked {
                let flags = [
                    (options.optimize, ", optimize"),
                    (options.for_size, ", for_size"),
                    (options.frame_pointer, ", frame_pointer"),
                ];
                let flags = String::from_iter(flags.iter().filter(|it| it.0).map(|it| it.1));
                return Ok(Some(format!("{cause} ({}{flags})", program.name)));
            }
        }
    }
    Ok(None)
}

fn interpret(Program { module, .. }: &Program) -> u128 {
    let checksum = module.lookup("checksum").expect("a program has one");
    let result = Interpreter::new(module).and_then(|mut it| it.call(checksum, &[]));
    (result.expect("the program is defined")).expect("the checksum is a result")
}

fn check(port: &Port, program: &Program, text: &str, expected: u128) -> Result<(), String> {
    let image = simulator::assemble(port, text).map_err(|(_, why)| why)?;
    let result = simulator::run(port, &image, "checksum", program.result, &mut Vec::new())?;
    match result & program.result.mask() {
        result if result == expected => Ok(()),
        result => Err(format!(
            "the result should be {expected:#x}, and is {result:#x}"
        )),
    }
}
