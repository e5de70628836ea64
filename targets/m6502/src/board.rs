//! cc65's assembler and simulator.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use burg_codegen::{Board, Host, Outcome};

/// The assembly gives all addresses itself, so the linker only writes its bytes out.
const LINKER_SCRIPT: &str =
    "MEMORY { ALL: start = 0, size = $1000000, file = %O; } SEGMENTS { CODE: load = ALL; }";

/// The format's version, the processor, and `tmp`, through which the services find their arguments.
const HEADER: &[u8] = b"sim65\x02\x00\x36";

/// How the simulator's closing message starts, after an exit and after a fault.
const CLOSINGS: [&[u8]; 2] = [b"PVExit ($", b"Error: "];
/// No closing message is longer.
const CLOSING_SIZE: usize = 64;
/// How the last line of its opening message starts.
const OPENING: &[u8] = b"Reset: $";

pub(crate) struct Sim65;

impl Board for Sim65 {
    fn assemble(&self, assembly: &str, host: &dyn Host) -> io::Result<Vec<u8>> {
        let directory = host.scratch()?;
        fs::write(directory.join("program.s"), assembly)?;
        fs::write(directory.join("program.cfg"), LINKER_SCRIPT)?;
        for (tool, arguments) in [
            ("ca65", "program.s"),
            ("ld65", "-C program.cfg -o image program.o"),
        ] {
            let mut command = host.tool(tool)?;
            command.current_dir(directory).args(arguments.split(' '));
            host.complete(command)?;
        }
        fs::read(directory.join("image"))
    }

    fn package(&self, image: Vec<u8>, origin: u64, entry: u64) -> Vec<u8> {
        let addresses = [origin, entry].map(|address| (address as u16).to_le_bytes());
        [HEADER, addresses.as_flattened(), &image].concat()
    }

    fn run(&self, program: &Path, host: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        let mut command = host.tool("sim65")?;
        // Only a verbose simulator puts something between the program's output and its count.
        command.args(["--cycles", "--verbose"]).arg(program);
        let mut closing = String::new();
        let status = host.converse(command, &mut |console| {
            closing = relay(console, output)?;
            Ok(())
        })?;
        let cycles = |line: &str| line.strip_suffix(" cycles")?.parse().ok();
        match (closing.lines().nth(1).and_then(cycles), status.code()) {
            (Some(cycles), Some(code)) => Ok(Outcome::exit(code as u8).in_cycles(cycles)),
            _ => match closing.strip_prefix("Error: ").map(str::trim) {
                Some(fault) => Ok(Outcome::fault(
                    fault.replace("Illegal opcode $02", "trap instruction"),
                )),
                None => Err(io::Error::other(format!("'sim65' failed ({status})"))),
            },
        }
    }
}

/// Copies what lies between the simulator's opening and closing messages, and returns the latter.
fn relay(console: &mut dyn Read, output: &mut dyn Write) -> io::Result<String> {
    let (mut console, mut buffer, mut held) = (BufReader::new(console), [0; 4096], Vec::new());
    while !held.starts_with(OPENING) && !held.starts_with(CLOSINGS[1]) {
        held.clear();
        if console.read_until(b'\n', &mut held)? == 0 {
            break;
        }
    }
    if held.starts_with(OPENING) {
        held.clear();
    }
    while let count @ 1.. = console.read(&mut buffer)? {
        held.extend(&buffer[..count]);
        let may_close = |&at: &usize| {
            let agrees = |start: &&[u8]| start.iter().zip(&held[at..]).all(|(a, b)| a == b);
            CLOSINGS.iter().any(agrees)
        };
        let mut recent = held.len().saturating_sub(CLOSING_SIZE)..held.len();
        let is_whole = |&at: &usize| CLOSINGS.iter().any(|start| held[at..].starts_with(start));
        let closing = recent.clone().rfind(is_whole).or(recent.find(may_close));
        output.write_all(held.drain(..closing.unwrap_or(held.len())).as_slice())?;
        output.flush()?;
    }
    Ok(String::from_utf8_lossy(&held).into_owned())
}
