//! SIMH's VAX-11/780 with 128 MB, and no memory management.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use burg_codegen::{Board, Host, Memory, Outcome, Simh};

pub(crate) const OBJCOPY: &str = "vax-netbsdelf-objcopy";

/// The first page stays empty, and so halts a call through a null pointer.
pub(crate) const MEMORY: Memory = Memory::ram(0x1000, INPUT - 0x1000);
/// Where `start.s` finds the length of the input, and then its bytes.
const INPUT: u64 = 120 << 20;
const LONGEST_INPUT: usize = (8 << 20) - 4;

/// A fault's number is the offset of its vector, plus the type of an arithmetic one times 256.
const SIMULATOR: Simh = Simh::new("vax780", ["r0", "r1", "r2"]).faults(&[
    (0x04, "machine check: no memory at an address"),
    (0x10, "reserved instruction"),
    (0x18, "reserved operand"),
    (0x1c, "reserved addressing mode"),
    (0x2c, "trap instruction"),
    (0x234, "integer division by zero"),
    (0x834, "floating overflow"),
    (0x934, "floating division by zero"),
]);

pub(crate) struct Vax780;

impl Board for Vax780 {
    fn run(&self, program: &Path, host: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        let mut objcopy = host.tool(OBJCOPY)?;
        objcopy.args(["-O", "binary", "--"]).arg(program);
        objcopy.arg(host.scratch()?.join("image"));
        host.complete(objcopy)?;

        let (directory, elf) = (host.scratch()?, fs::read(program)?);
        let input = Simh::input(&fs::read(directory.join("image"))?, host)?;
        if input.len() > LONGEST_INPUT {
            return Err(io::Error::other(
                "the simulated VAX takes less than 8 MB of input",
            ));
        }
        let length = (input.len() as u32).to_le_bytes();
        fs::write(directory.join("input"), [&length, &input[..]].concat())?;

        let (origin, entry) = addresses(&elf).ok_or(io::ErrorKind::InvalidData)?;
        let setup = "set cpu 128m\nset tto 8b\ndeposit tto time 1";
        let loads = format!("load -o image {origin:x}\nload -o input {INPUT:x}");
        SIMULATOR.run(&format!("{setup}\n{loads}\ngo {entry:x}"), host, output)
    }
}

/// The lowest address that an ELF file loads, and its entry.
fn addresses(elf: &[u8]) -> Option<(u32, u32)> {
    let word = |at: u32| Some(u32::from_le_bytes(*elf.get(at as usize..)?.first_chunk()?));
    let (entry, table, count) = (word(24)?, word(28)?, word(44)? & 0xffff);
    let segments = (0..count).map(|number| table + 32 * number);
    let loaded = segments.filter(|&at| word(at) == Some(1) && word(at + 16) != Some(0));
    Some((loaded.filter_map(|at| word(at + 12)).min()?, entry))
}
