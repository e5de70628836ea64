//! The CPU in software. `cpu.asm` gives the encodings.

use std::io::{self, Read, Write};

use burg_codegen::Outcome;

const START: u16 = 1;
const SP: usize = 7;

/// Runs the program in a memory of 65,536 words until it halts or traps.
pub(crate) fn run(memory: &mut [u16], console: &mut dyn Write) -> io::Result<Outcome> {
    let mut registers = [0u16; 8];
    let mut pc = START;
    let mut executed = 0;
    loop {
        let here = pc;
        let word = memory[usize::from(here)];
        let field = |at: u32, bits: u32| usize::from(word >> at) & ((1 << bits) - 1);
        pc = pc.wrapping_add(1);
        executed += 1;

        if field(15, 1) == 1 {
            let (a, b) = (registers[field(9, 3)], registers[field(6, 3)]);
            let holds = match field(13, 2) {
                0 => a == b,
                1 => a.cast_signed() < b.cast_signed(),
                _ => a < b,
            };
            let is_negated = field(12, 1) == 1;
            if holds != is_negated {
                pc = here.wrapping_add_signed(word.cast_signed() << 10 >> 10);
            }
            continue;
        }

        let (d, a) = (field(7, 3), registers[field(4, 3)]);
        let mut x = registers[field(0, 3)];
        if field(3, 1) == 1 {
            x = memory[usize::from(pc)];
            pc = pc.wrapping_add(1);
        }
        match field(10, 5) {
            1 => return Ok(Outcome::exit(a as u8).after(executed)),
            2 => console.write_all(&[a as u8])?,
            3 => pc = x,
            4 => {
                registers[SP] = registers[SP].wrapping_sub(1);
                memory[usize::from(registers[SP])] = pc;
                pc = x;
            }
            5 => {
                pc = memory[usize::from(registers[SP])];
                registers[SP] = registers[SP].wrapping_add(1);
            }
            6 => registers[d] = memory[usize::from(a.wrapping_add(x))],
            7 => memory[usize::from(a.wrapping_add(x))] = registers[d],
            8 => registers[d] = memory[usize::from(a)],
            9 => memory[usize::from(a)] = registers[d],
            10 => registers[d] = x,
            11 => registers[d] = a.wrapping_add(x),
            12 => registers[d] = a.wrapping_sub(x),
            13 => registers[d] = a & x,
            14 => registers[d] = a | x,
            15 => registers[d] = a ^ x,
            16 => registers[d] = a << (x % 16),
            17 => registers[d] = a >> (x % 16),
            18 => registers[d] = (a.cast_signed() >> (x % 16)).cast_unsigned(),
            19 => registers[d] = u16::from(a < x),
            20 => registers[d] = a.wrapping_mul(x),
            21 => {
                console.flush()?;
                let byte = io::stdin().lock().bytes().next().transpose()?;
                registers[d] = byte.map_or(u16::MAX, u16::from);
            }
            _ => return Ok(Outcome::fault(format!("a trap at {here:#06x}")).after(executed)),
        }
    }
}
