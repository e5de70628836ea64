//! SIMH's VAX-11/780 with 128 MB, and no memory management.

use std::io::{self, Write};
use std::path::Path;

use burg_codegen::{Board, Host, Outcome, Simh};

pub(crate) const OBJCOPY: &str = "vax-netbsdelf-objcopy";

/// One image, above a page that stays empty and so halts a call through a null pointer.
pub(crate) const LINKER_FLAGS: &[&str] = &[
    "-N",
    "-Ttext=0x1000",
    "--no-warn-rwx-segments",
    "--defsym=__burg_heap_start=_end",
];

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

        let entry = entry(&std::fs::read(program)?).ok_or(io::ErrorKind::InvalidData)?;
        let setup = "set cpu 128m\nset tto 8b\ndeposit tto time 1";
        let commands = format!("{setup}\nload -o image 1000\ngo {entry:x}");
        SIMULATOR.run(&commands, host, output)
    }
}

/// The field `e_entry` of an ELF file.
fn entry(elf: &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(*elf.get(24..)?.first_chunk()?))
}
