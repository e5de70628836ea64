//! From assembly to a running program. An executable is an image of memory from address 0, with
//! the high octet of each word first.

use std::io::{self, Write};
use std::path::Path;

use burg_codegen::{Board, Host, Outcome};
use customasm::asm::{self, AssemblyOptions};
use customasm::diagn::Report;
use customasm::util::FileServerMock;

use crate::simulator;

pub(crate) struct Simulated;

impl Board for Simulated {
    fn assemble(&self, assembly: &str, _: &dyn Host) -> io::Result<Vec<u8>> {
        let (mut files, mut report) = (FileServerMock::new(), Report::new());
        files.add("cpu.asm", include_str!("cpu.asm"));
        files.add("program.s", assembly);
        let names = ["cpu.asm", "program.s"];
        let result = asm::assemble(&mut report, &AssemblyOptions::new(), &mut files, &names);
        match result.output {
            Some(image) => Ok(image.format_binary(&mut report)),
            None => {
                let mut errors = Vec::new();
                report.print_all(&mut errors, &files, false);
                Err(io::Error::other(String::from_utf8_lossy(&errors)))
            }
        }
    }

    fn run(&self, program: &Path, _: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        let image = std::fs::read(program)?;
        let mut memory = vec![0; 1 << 16];
        for (word, &octets) in memory.iter_mut().zip(image.as_chunks().0) {
            *word = u16::from_be_bytes(octets);
        }
        simulator::run(&mut memory, output)
    }
}
