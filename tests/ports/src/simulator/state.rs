//! The registers, condition codes and memory of a running port.

use burg_ir::eval::{self, Outcome};
use burg_ir::{Op, Type};
use fastrand::Rng;

use super::Result;
use super::assembler::{DATA, Operand};
use crate::port::Port;

/// The position of `sp` among the units.
const SP: usize = 0;

/// What the condition codes tell.
#[derive(Clone, Copy)]
pub enum Codes {
    Unknown,
    Compared(Type, u128, u128),
    /// Only whether a result was zero.
    Zero(bool),
    /// Only how this result compares with zero as a signed number.
    Sign(Type, u128),
}

pub struct State<'a> {
    pub port: &'a Port,
    pub units: Vec<&'static str>,
    pub registers: Vec<u128>,
    pub codes: Codes,
    pub output: &'a mut Vec<u8>,
    memory: Vec<u8>,
    /// Objects lie below this address, and the stack above.
    data_end: u64,
    random: Rng,
}

impl<'a> State<'a> {
    pub fn new(port: &'a Port, data: &[u8], output: &'a mut Vec<u8>) -> Result<Self> {
        let size = match port.layout.pointer {
            Type::I16 => 0xff00,
            _ => 0x4_0000,
        };
        let (mut random, mut memory) = (Rng::with_seed(0), vec![0; size]);
        random.fill(&mut memory);
        let objects = memory.get_mut(..data.len());
        objects.ok_or("the data do not fit")?.copy_from_slice(data);
        let units = port.registers.units();
        let mut state = Self {
            port,
            registers: vec![0; units.len()],
            units,
            codes: Codes::Unknown,
            output,
            memory,
            data_end: data.len() as u64,
            random,
        };
        state.spoil(&Vec::from_iter(0..state.units.len()));
        state.registers[SP] = size as u128;
        Ok(state)
    }

    pub fn garbage(&mut self) -> u128 {
        self.random.u128(..)
    }

    /// The value of an operation.
    pub fn settle(&mut self, outcome: Outcome) -> Result<u128> {
        match outcome {
            Outcome::Defined(bits) => Ok(bits),
            Outcome::Unspecified(_) => Ok(self.garbage()),
            Outcome::Fault => Err("an operation faults".into()),
        }
    }

    pub fn unit(&self, name: &str) -> usize {
        let position = self.units.iter().position(|&unit| unit == name);
        position.expect("the port has the registers that it names")
    }

    fn bits(&self, unit: usize) -> u32 {
        let registers = &self.port.registers;
        match unit + registers.floats.len() < self.units.len() {
            true => self.port.layout.pointer.bits(),
            false => registers.float_bits,
        }
    }

    fn put(&mut self, unit: usize, bits: u128) {
        let bits = bits & ((1 << self.bits(unit)) - 1);
        let old = std::mem::replace(&mut self.registers[unit], bits);
        if unit == SP {
            self.spoil_memory((old as u64).max(self.data_end), bits as u64);
        }
    }

    pub fn get(&self, name: &str) -> u128 {
        self.registers[self.unit(name)]
    }

    pub fn set(&mut self, name: &str, bits: u128) {
        self.put(self.unit(name), bits);
    }

    pub fn stack_pointer(&self) -> u64 {
        self.registers[SP] as u64
    }

    pub fn spoil(&mut self, units: &[usize]) {
        for &unit in units {
            let garbage = self.garbage();
            self.put(unit, garbage);
        }
    }

    pub fn spoil_memory(&mut self, start: u64, end: u64) {
        let end = (end as usize).min(self.memory.len());
        if let Some(octets) = self.memory.get_mut(start as usize..end) {
            self.random.fill(octets);
        }
    }

    pub fn octets(&mut self, address: u64, count: u64) -> Result<&mut [u8]> {
        let end = address.saturating_add(count);
        if address < DATA || end > self.memory.len() as u64 {
            Err("an address is wild".into())
        } else if end > self.data_end && address < self.stack_pointer() {
            Err("an access is below the stack pointer".into())
        } else {
            Ok(&mut self.memory[address as usize..end as usize])
        }
    }

    fn place(&mut self, address: u64, ty: Type) -> Result<&mut [u8]> {
        let Port { layout, .. } = self.port;
        if !self.port.unaligned_access && !address.is_multiple_of(layout.align_of(ty).into()) {
            return Err("an access is misaligned".into());
        }
        self.octets(address, layout.width_of(ty))
    }

    pub fn load(&mut self, address: u64, ty: Type) -> Result<u128> {
        Ok(self.port.layout.decode(self.place(address, ty)?))
    }

    fn store(&mut self, address: u64, ty: Type, bits: u128) -> Result<()> {
        let mut octets = Vec::new();
        self.port.layout.encode(ty, bits, &mut octets);
        self.place(address, ty)?.copy_from_slice(&octets);
        Ok(())
    }

    pub fn push(&mut self, bits: u128) -> Result<()> {
        let Port { layout, .. } = self.port;
        let word = layout.size_of(layout.pointer);
        self.put(SP, self.stack_pointer().wrapping_sub(word).into());
        self.store(self.stack_pointer(), layout.pointer, bits)
    }

    fn test(&self, op: Op) -> Result<bool> {
        let is_signed = matches!(op, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge);
        let (ty, a, b) = match self.codes {
            Codes::Compared(ty, a, b) if is_signed || ty.is_int() => (ty, a, b),
            Codes::Sign(ty, bits) if is_signed => (ty, bits, 0),
            Codes::Zero(is_zero) if matches!(op, Op::Eq | Op::Ne) => {
                return Ok(is_zero == (op == Op::Eq));
            }
            _ => return Err("the condition codes do not tell".into()),
        };
        Ok(eval::binary(&self.port.layout, op, ty, a, b) == Outcome::Defined(1))
    }

    pub fn read(&mut self, operand: &Operand, ty: Type) -> Result<u128> {
        let Port { layout, .. } = self.port;
        let bits = match operand {
            Operand::Register(parts) => {
                let append = |bits, &unit: &usize| bits << self.bits(unit) | self.registers[unit];
                parts.iter().fold(0, append)
            }
            &Operand::Number(bits) => bits,
            Operand::Sum(terms) => terms.iter().try_fold(0, |sum, (term, scale)| {
                self.read(term, ty).map(|bits| sum + bits * scale)
            })?,
            Operand::Memory(address) => {
                let address = self.read(address, layout.pointer)?;
                self.load(address as u64, ty)?
            }
            &Operand::Test(op) => self.test(op)?.into(),
            &Operand::Comparison(op, ty, ref sides) => {
                let (a, b) = (self.read(&sides[0], ty)?, self.read(&sides[1], ty)?);
                self.settle(eval::binary(layout, op, ty, a, b))?
            }
        };
        Ok(bits & ty.mask())
    }

    pub fn write(&mut self, operand: &Operand, ty: Type, bits: u128) -> Result<()> {
        match operand {
            Operand::Register(parts) => {
                let mut bits = bits & ty.mask() | self.garbage() & !ty.mask();
                for &unit in parts.iter().rev() {
                    self.put(unit, bits);
                    bits >>= self.bits(unit);
                }
                Ok(())
            }
            Operand::Memory(address) => {
                let address = self.read(address, self.port.layout.pointer)?;
                self.store(address as u64, ty, bits)
            }
            _ => Err("the result has no place".into()),
        }
    }
}
