//! Runs a linked program in the simulator.
//!
//! Change the command first. `output` must get what the program prints and nothing else, so quieten
//! a simulator that has a banner. For one that loads raw images, call `objcopy` through `host`
//! beforehand. For one of SIMH's, `burg_codegen::Simh` does all the rest.

use std::io::{self, Write};
use std::path::{self, Path};

use burg_codegen::{Board, Host, Outcome};

pub(crate) const SIMULATOR: &str = "qemu-riscv32";

pub(crate) struct Simulated;

impl Board for Simulated {
    fn run(&self, program: &Path, host: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        let mut command = host.tool(SIMULATOR)?;
        command.arg(path::absolute(program)?);
        // A core dump goes away with that directory.
        command.current_dir(host.scratch()?);
        let status = host.execute(command, &mut |console| io::copy(console, output).map(drop))?;
        Ok(match status.code() {
            Some(code) => Outcome::exit(code as u8),
            None => Outcome::fault(status.to_string()),
        })
    }
}
