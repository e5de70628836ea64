//! An assembler for both machines. A line is a label, an alias, a directive, or any number of
//! instructions. A label lies in code or in data, according to what follows it.

use std::collections::HashMap;
use std::io;

use crate::simulator::{Effect, Operand, Processor, SIZE};

/// Address 0 of each memory stays empty, for null pointers.
pub struct Program<P> {
    pub code: Vec<Option<(Effect<P>, [Operand; 2])>>,
    pub data: Vec<u8>,
}

struct Assembler<'a, P: 'static> {
    processor: &'a Processor<P>,
    program: Program<P>,
    symbols: HashMap<&'a str, u64>,
    /// The labels and the alignment that wait for the next instruction or datum.
    labels: Vec<&'a str>,
    align: usize,
    is_final: bool,
}

pub fn run<P>(processor: &Processor<P>, text: &str) -> io::Result<Program<P>> {
    let empty = || Program {
        code: vec![None],
        data: vec![0],
    };
    let mut assembler = Assembler {
        processor,
        program: empty(),
        symbols: HashMap::new(),
        labels: Vec::new(),
        align: 1,
        is_final: false,
    };
    let lines = (text.lines()).map(|line| line.split(';').next().unwrap_or_default().trim());
    let (aliases, lines): (Vec<_>, Vec<_>) = lines.partition(|line| line.contains('='));
    for is_final in [false, true] {
        (assembler.program, assembler.is_final) = (empty(), is_final);
        for &line in lines.iter().chain(&[".space 0"]).chain(&aliases) {
            let refusal = || io::Error::other(format!("cannot assemble `{line}`"));
            assembler.line(line).ok_or_else(refusal)?;
        }
    }
    match (assembler.program.code.len(), assembler.program.data.len()) {
        (..=SIZE, ..=SIZE) => Ok(assembler.program),
        (code, data) => Err(io::Error::other(format!(
            "the program has {code} instructions and {data} bytes, and there is room for {SIZE} of each"
        ))),
    }
}

impl<'a, P> Assembler<'a, P> {
    fn line(&mut self, line: &'a str) -> Option<()> {
        if let Some(label) = line.strip_suffix(':') {
            self.labels.push(label);
        } else if let Some((name, value)) = line.split_once('=') {
            self.symbols.insert(name.trim(), self.sum(value)?);
        } else if let Some(directive) = line.strip_prefix('.') {
            let (name, arguments) = directive.split_once(' ')?;
            self.directive(name, arguments)?;
        } else {
            let mut words = line.split([' ', ',']).filter(|word| !word.is_empty());
            while let Some(mnemonic) = words.next() {
                let mut known = self.processor.instructions.iter();
                let &(_, count, effect) = known.find(|it| it.0 == mnemonic)?;
                let mut operands = [Operand::Immediate(0); 2];
                for operand in &mut operands[..count] {
                    *operand = self.operand(words.next()?)?;
                }
                let address = self.place(self.program.code.len());
                self.program.code.resize(address, None);
                self.program.code.push(Some((effect, operands)));
            }
        }
        Some(())
    }

    fn directive(&mut self, name: &str, arguments: &str) -> Option<()> {
        if name == "balign" {
            self.align = self.align.max(arguments.parse().ok()?);
            return Some(());
        }
        let address = self.place(self.program.data.len());
        self.program.data.resize(address, 0);
        let size = match name {
            "space" => {
                let end = address + arguments.parse::<usize>().ok()?;
                self.program.data.resize(end, 0);
                return Some(());
            }
            "byte" => 1,
            _ => name.strip_suffix("byte")?.parse().ok()?,
        };
        for argument in arguments.split(',') {
            let bytes = self.sum(argument)?.to_le_bytes();
            self.program.data.extend(bytes.get(..size)?);
        }
        Some(())
    }

    /// The address of what comes next in a memory that is this full. The waiting labels get it.
    fn place(&mut self, used: usize) -> usize {
        let address = used.next_multiple_of(std::mem::replace(&mut self.align, 1));
        (self.symbols).extend(self.labels.drain(..).map(|it| (it, address as u64)));
        address
    }

    fn operand(&self, text: &str) -> Option<Operand> {
        let register = |name| self.processor.registers.iter().position(|&it| it == name);
        if let Some(register) = register(text) {
            return Some(Operand::Register(register));
        }
        let address = text.trim_start_matches(['#', '@']);
        let (offset, base) = match address.strip_suffix(')').and_then(|it| it.split_once('(')) {
            Some((offset, base)) => (offset, Some(register(base)?)),
            None => (address, None),
        };
        let offset = self.sum(offset)? as u16;
        Some(match text.chars().next()? {
            '#' => Operand::Immediate(offset),
            '@' => Operand::Indirect(offset, base),
            _ => Operand::Direct(offset, base),
        })
    }

    /// The value of numbers and symbols with `+` and `-` between them.
    fn sum(&self, text: &str) -> Option<u64> {
        let (mut total, mut is_negative) = (0u64, false);
        for piece in text.split_inclusive(['+', '-']) {
            let term = piece.trim_end_matches(['+', '-']).trim();
            let value = match (term.strip_prefix("0x"), term.parse()) {
                (Some(digits), _) => u64::from_str_radix(digits, 16).ok()?,
                (_, Ok(number)) => number,
                _ if term.is_empty() => 0,
                _ => (self.symbols.get(term).copied()).or((!self.is_final).then_some(0))?,
            };
            total = match is_negative {
                true => total.wrapping_sub(value),
                false => total.wrapping_add(value),
            };
            is_negative = piece.ends_with('-');
        }
        Some(total)
    }
}
