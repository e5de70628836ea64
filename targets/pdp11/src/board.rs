//! SIMH's PDP-11/70. A program is a tape for the absolute loader.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use burg_codegen::{Board, Host, Memory, Outcome, Simh};

pub(crate) const ASSEMBLER: &str = "pdp11-aout-as";
pub(crate) const LINKER: &str = "pdp11-aout-ld";

/// From the vectors to the device registers.
pub(crate) const MEMORY: Memory = Memory::ram(0o400, 0o160000 - 0o400)
    .stack(2048)
    .copy("\tmov ${from},r0\n\tmov ${start},r1\n1:\tmovb (r0)+,(r1)+\n\tcmp r1,${end}\n\tbne 1b")
    .zero("\tmov ${start},r1\n1:\tclrb (r1)+\n\tcmp r1,${end}\n\tbne 1b");

/// A fault's number is the address of its vector.
const SIMULATOR: Simh = Simh::new("pdp11", ["r0", "r1", "r2"]).faults(&[
    (0o004, "odd address, or no memory at an address"),
    (0o010, "reserved instruction"),
    (0o014, "trap instruction"),
    (0o244, "floating overflow or division by zero"),
]);

pub(crate) struct Pdp1170;

impl Board for Pdp1170 {
    fn assemble(&self, assembly: &str, host: &dyn Host) -> io::Result<Vec<u8>> {
        let directory = host.scratch()?;
        fs::write(directory.join("program.s"), assembly)?;
        let run = |tool: &str, arguments: &[&str]| {
            let mut command = host.tool(tool)?;
            command.current_dir(directory).args(arguments);
            host.complete(command)
        };
        run(ASSEMBLER, &["program.s", "-o", "program.o"])?;
        run(LINKER, &["-N", "program.o", "-o", "a.out"])?;

        let file = fs::read(directory.join("a.out"))?;
        Ok(text(&file).ok_or(io::ErrorKind::InvalidData)?.to_vec())
    }

    fn package(&self, image: Vec<u8>, origin: u64, entry: u64) -> Vec<u8> {
        [block(origin as u16, &image), block(entry as u16, &[])].concat()
    }

    fn run(&self, program: &Path, host: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        let (directory, tape) = (host.scratch()?, fs::read(program)?);
        fs::write(directory.join("input"), Simh::input(&tape, host)?)?;
        fs::write(directory.join("tape"), tape)?;
        // The simulator would announce that this model cannot have its network adapter.
        let setup = "set xq disabled\nset cpu 11/70\nset tto 8b\ndeposit tto time 1";
        SIMULATOR.run(
            &format!("{setup}\nattach -q ptr input\nload tape\ngo"),
            host,
            output,
        )
    }
}

/// The text of an a.out file. Here it holds the data too, since a.out aligns no other section.
fn text(file: &[u8]) -> Option<&[u8]> {
    let (header, rest) = file.split_first_chunk::<16>()?;
    rest.get(..u16::from_le_bytes([header[2], header[3]]).into())
}

/// A block of tape, whose bytes sum to zero. An empty one says where to start.
fn block(address: u16, bytes: &[u8]) -> Vec<u8> {
    let header = [1, bytes.len() as u16 + 6, address].map(u16::to_le_bytes);
    let mut block = [header.as_flattened(), bytes].concat();
    block.push(block.iter().fold(0, |sum, &byte| sum.wrapping_sub(byte)));
    block
}
