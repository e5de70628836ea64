//! simavr. Its command tells neither a status nor a count, so `runner.c` drives its library.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use burg_codegen::{Board, Host, Outcome};

impl Board for crate::Device {
    fn run(&self, program: &Path, host: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        let report = host.scratch()?.join("report");
        fs::write(&report, "")?;
        let mut runner = host.build_tool("avr-runner", include_str!("runner.c"), &["simavr"])?;
        runner.arg(self.name).arg(program).arg(&report);
        let status = host.converse(runner, &mut |console| {
            let mut buffer = [0; 512];
            while let count @ 1.. = console.read(&mut buffer)? {
                output.write_all(&buffer[..count])?;
                output.flush()?;
            }
            Ok(())
        })?;
        let silence = || io::Error::other(format!("the simulator gave no report ({status})"));
        outcome(&fs::read_to_string(report)?).ok_or_else(silence)
    }
}

/// A report is the instructions, the cycles, and the exit status or else the fault.
fn outcome(report: &str) -> Option<Outcome> {
    let mut fields = report.splitn(3, ' ');
    let (instructions, cycles) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
    let end = fields.next()?;
    let outcome = (end.parse()).map_or_else(|_| Outcome::fault(end), Outcome::exit);
    Some(outcome.after(instructions).in_cycles(cycles))
}
