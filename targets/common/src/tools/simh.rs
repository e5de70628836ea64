//! Runs programs on the simulators of SIMH, for the [`Board`](crate::Board) of any machine that
//! it has.
//!
//! The program's console shares standard output with the simulator's own words. Those are kept to
//! a closing message, which arrives in one piece; all else that it has to say goes to a file.

use std::fs;
use std::io::{self, Read, Write};

use crate::model::{Host, Outcome};

/// How the simulator's closing message ends, and how many line ends it has, the first before it.
const FAREWELL: &[u8] = b"Goodbye\n";
const CLOSING_LINES: usize = 3;
/// More than a pipe holds, so that a read never ends within the closing message.
const READ_SIZE: usize = 1 << 17;

/// A simulator of SIMH, and what a program's start-up code tells it by halting.
///
/// The code halts with a verdict in the first of three registers. After [`EXIT`](Self::EXIT) the
/// second holds the exit status. After [`FAULT`](Self::FAULT) it holds the number of the fault, and
/// the third the address of the instruction. Any other halt is reported as a fault too.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Simh {
    simulator: &'static str,
    registers: [&'static str; 3],
    faults: &'static [(u64, &'static str)],
}

impl Simh {
    /// The verdict of a program that exits.
    pub const EXIT: u64 = 0x4558;
    /// The verdict of a program that the processor stopped.
    pub const FAULT: u64 = 0x4641;

    /// The simulator of that name, with its names for the three registers.
    pub const fn new(simulator: &'static str, registers: [&'static str; 3]) -> Self {
        Self {
            simulator,
            registers,
            faults: &[],
        }
    }

    /// What the number of each fault means.
    pub const fn faults(self, faults: &'static [(u64, &'static str)]) -> Self {
        Self { faults, ..self }
    }

    /// All the input of a program, or none if its image lacks the text `__burg_get`, which that
    /// routine should hold. The console of SIMH loses what is typed ahead, so a board gives the
    /// input to some other device before the program starts.
    pub fn input(image: &[u8], host: &dyn Host) -> io::Result<Vec<u8>> {
        let mut input = Vec::new();
        if image.array_windows().any(|text| text == b"__burg_get") {
            host.input().read_to_end(&mut input)?;
        }
        Ok(input)
    }

    /// Gives the simulator `commands`, which load a program and start it, and copies the console
    /// to `output`. They run in the host's scratch directory, so they need to hold no path.
    pub fn run(
        &self,
        commands: &str,
        host: &dyn Host,
        output: &mut dyn Write,
    ) -> io::Result<Outcome> {
        let (directory, registers) = (host.scratch()?, self.registers.join(","));
        let ending = format!("examine @report -d {registers}\nshow @report time\nquit\n");
        fs::write(directory.join("script"), format!("{commands}\n{ending}"))?;
        fs::write(directory.join("report"), "")?;

        let mut command = host.tool(self.simulator)?;
        command.current_dir(directory).args(["-q", "script"]);
        let mut closing = String::new();
        let status = host.execute(command, &mut |console| {
            closing = relay(console, output)?;
            Ok(())
        })?;
        let report = fs::read_to_string(directory.join("report"))?;
        let name = self.simulator;
        (self.outcome(&report, &closing))
            .ok_or_else(|| io::Error::other(format!("'{name}' gave no report ({status})")))
    }

    fn outcome(&self, report: &str, closing: &str) -> Option<Outcome> {
        let number = |line: &str| line.split_whitespace().nth(1)?.parse().ok();
        let numbers: Vec<u64> = report.lines().map(number).collect::<Option<_>>()?;
        let [verdict, value, address, instructions] = numbers[..].try_into().ok()?;
        let outcome = match verdict {
            Self::EXIT if closing.starts_with("HALT") => Outcome::exit(value as u8),
            Self::FAULT if closing.starts_with("HALT") => {
                let known = self.faults.iter().find(|&&(number, _)| number == value);
                let name = known.map_or(format!("fault {value:#x}"), |&(_, name)| name.into());
                Outcome::fault(format!("{name} near address {address:#x}"))
            }
            _ => Outcome::fault(closing),
        };
        Some(outcome.after(instructions))
    }
}

/// Copies all but the closing message as it comes, and returns why the simulator stopped.
fn relay(console: &mut dyn Read, output: &mut dyn Write) -> io::Result<String> {
    let (mut buffer, mut held) = (vec![0; READ_SIZE], Vec::new());
    while let count @ 1.. = console.read(&mut buffer)? {
        held.extend_from_slice(&buffer[..count]);
        if !held.ends_with(FAREWELL) {
            output.write_all(&held)?;
            output.flush()?;
            held.clear();
        }
    }
    let mut line_ends = (0..held.len()).filter(|&index| held[index] == b'\n');
    let (own, closing) = held.split_at(line_ends.nth_back(CLOSING_LINES - 1).unwrap_or(0));
    output.write_all(own)?;
    let closing = String::from_utf8_lossy(closing);
    Ok(closing.trim().lines().next().unwrap_or_default().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_may_print_what_the_simulator_does() {
        let own = b"\0\xff\nHALT instruction\nGoodbye\n";
        let closing = b"no line end\nHALT instruction, PC: 12\nGoodbye\n";
        let mut output = Vec::new();
        let reason = relay(&mut own.chain(&closing[..]), &mut output).unwrap();
        assert_eq!(output, [&own[..], b"no line end"].concat());
        assert_eq!(reason, "HALT instruction, PC: 12");
    }

    #[test]
    fn only_the_verdict_of_an_exit_gives_a_status() {
        let simh = Simh::new("any", ["a", "b", "c"]).faults(&[(4, "bus error")]);
        let status = |verdict: u64| {
            let report = format!("A:\t{verdict}\nB:\t004\nC:\t16\nTime:\t9\n");
            simh.outcome(&report, "HALT").unwrap().status
        };
        assert_eq!(status(Simh::EXIT), Ok(4));
        assert_eq!(
            status(Simh::FAULT),
            Err("bus error near address 0x10".into())
        );
        assert_eq!(status(0), Err("HALT".into()));
    }
}
