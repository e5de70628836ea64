//! What the two computers have in common: memory, operands, a console, and the loop that runs
//! instructions. `P` is the rest of a processor's state.

use std::io::{self, Write};
use std::path::Path;

use burg_codegen::{Board, Host, Outcome};

use crate::assembler;

/// The cells of each of the two memories.
pub const SIZE: usize = 1 << 16;

/// A program that runs for longer is taken to loop.
const MOST_INSTRUCTIONS: u64 = 1 << 30;

/// A register is its position in [`Processor::registers`].
#[derive(Clone, Copy)]
pub enum Operand {
    Register(usize),
    /// `#n`
    Immediate(u16),
    /// `n` or `n(register)`
    Direct(u16, Option<usize>),
    /// `@n` or `@n(register)`: the word there is the address.
    Indirect(u16, Option<usize>),
}

/// What an instruction does. Operands that it lacks are `#0`.
pub type Effect<P> = fn(&mut Computer<P>, [Operand; 2]);

pub struct Processor<P: 'static> {
    pub registers: &'static [&'static str],
    /// Each mnemonic, with the number of its operands.
    pub instructions: &'static [(&'static str, usize, Effect<P>)],
}

pub struct Computer<P> {
    pub own: P,
    pub pc: u16,
    registers: Vec<u16>,
    memory: Vec<u8>,
    printed: Option<u8>,
    outcome: Option<Outcome>,
}

impl<P> Computer<P> {
    pub fn address(&self, operand: Operand) -> u16 {
        match operand {
            Operand::Direct(offset, base) => {
                offset.wrapping_add(base.map_or(0, |it| self.registers[it]))
            }
            Operand::Indirect(offset, base) => self.word(Operand::Direct(offset, base)),
            Operand::Register(_) | Operand::Immediate(_) => panic!("this operand has no address"),
        }
    }

    pub fn byte(&self, operand: Operand) -> u16 {
        self.word(operand) & 0xff
    }

    pub fn word(&self, operand: Operand) -> u16 {
        match operand {
            Operand::Register(register) => self.registers[register],
            Operand::Immediate(value) => value,
            _ => {
                let low = usize::from(self.address(operand));
                u16::from_le_bytes([self.memory[low], self.memory[(low + 1) % SIZE]])
            }
        }
    }

    pub fn set_byte(&mut self, operand: Operand, value: u16) {
        let address = usize::from(self.address(operand));
        self.memory[address] = value as u8;
    }

    pub fn set_word(&mut self, operand: Operand, value: u16) {
        if let Operand::Register(register) = operand {
            return self.registers[register] = value;
        }
        let low = usize::from(self.address(operand));
        [self.memory[low], self.memory[(low + 1) % SIZE]] = value.to_le_bytes();
    }

    pub fn jump_if(&mut self, holds: bool, target: Operand) {
        if holds {
            self.pc = self.address(target);
        }
    }

    pub fn print(&mut self, value: u16) {
        self.printed = Some(value as u8);
    }

    pub fn halt(&mut self, status: u16) {
        self.outcome.get_or_insert(Outcome::exit(status as u8));
    }

    pub fn fault(&mut self, what: &str) {
        let description = format!("{what} at {:#06x}", self.pc.wrapping_sub(1));
        self.outcome.get_or_insert(Outcome::fault(description));
    }
}

/// An executable is the text of the program, once the assembler has accepted it.
impl<P: Default> Board for Processor<P> {
    fn assemble(&self, assembly: &str, _: &dyn Host) -> io::Result<Vec<u8>> {
        assembler::run(self, assembly).map(|_| assembly.into())
    }

    fn run(&self, program: &Path, _: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        let mut program = assembler::run(self, &std::fs::read_to_string(program)?)?;
        program.data.resize(SIZE, 0);
        let mut computer = Computer {
            own: P::default(),
            pc: 1,
            registers: vec![0; self.registers.len()],
            memory: program.data,
            printed: None,
            outcome: None,
        };
        let mut executed = 0;
        loop {
            let next = program.code.get(usize::from(computer.pc));
            computer.pc = computer.pc.wrapping_add(1);
            executed += 1;
            match next {
                _ if executed > MOST_INSTRUCTIONS => computer.fault("an endless loop"),
                Some(&Some((effect, operands))) => effect(&mut computer, operands),
                _ => computer.fault("no instruction"),
            }
            if let Some(byte) = computer.printed.take() {
                output.write_all(&[byte])?;
            }
            if let Some(outcome) = computer.outcome {
                return Ok(outcome.after(executed));
            }
        }
    }
}
