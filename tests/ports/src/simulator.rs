//! Runs the assembly of any random port, and forgives nothing. All that the port leaves
//! unspecified is garbage: clobbered and scratch registers, the spare bits of a narrow value, the
//! registers that a call need not keep, and memory below the stack pointer. To test condition codes
//! that nothing has set is a fault.

mod assembler;
mod calls;
mod routines;
mod state;

use burg_ir::{Op, Type, eval};

pub use self::assembler::assemble;
use self::assembler::{CODE, Effect, Image, Instruction, Mnemonic, Operand};
use self::calls::Activation;
use self::state::{Codes, State};
use crate::port::Port;

/// A complaint says what the code did wrong.
type Result<T> = std::result::Result<T, String>;

/// A program that runs this many instructions is taken to hang.
const MOST_STEPS: u64 = 30_000_000;
/// The outermost call returns to this address.
const EXIT: u64 = 0;

/// Calls a function without parameters, and gives its result, which has that type. `output`
/// gets what it prints.
pub fn run(
    port: &Port,
    image: &Image,
    function: &str,
    result: Type,
    output: &mut Vec<u8>,
) -> Result<u128> {
    let entry = image.symbols.get(format!("_{function}").as_str());
    let entry = *entry.ok_or_else(|| format!("nothing defines `{function}`"))?;
    let mut processor = Processor {
        state: State::new(port, &image.data, output)?,
        image,
        activations: Vec::new(),
    };
    let place = calls::prepare(&mut processor.state, result)?;
    processor.state.set("lr", EXIT.into());
    let outermost = Activation::begin(&mut processor.state, EXIT, 0)?;
    processor.activations.push((outermost, &[]));
    let mut address = processor.enter(entry)?;
    for _ in 0..MOST_STEPS {
        if address == EXIT {
            return place.read(&mut processor.state);
        }
        let instruction = processor.fetch(address)?;
        let (number, line) = instruction.line;
        address = (processor.step(instruction, address))
            .map_err(|why| format!("{why}, in `{line}` at line {number}"))?;
    }
    Err("the program does not end".into())
}

/// Where control goes, once any delay slot has run.
enum Transfer {
    Next,
    Jump(u64),
    Call(u64),
    TailCall(u64),
    Return(u64),
}

struct Processor<'a> {
    state: State<'a>,
    image: &'a Image<'a>,
    /// The calls that have not returned, and what the instruction of each clobbers.
    activations: Vec<(Activation, &'a [usize])>,
}

impl<'a> Processor<'a> {
    fn fetch(&self, address: u64) -> Result<&'a Instruction<'a>> {
        let found = self.image.code.get(address.wrapping_sub(CODE) as usize);
        found.ok_or_else(|| "control goes astray".into())
    }

    /// Runs an instruction and its delay slot, and gives the address of the next.
    fn step(&mut self, instruction: &'a Instruction<'a>, address: u64) -> Result<u64> {
        let next = address + 1 + u64::from(instruction.has_delay_slot);
        let transfer = self.execute(instruction)?;
        let is_call = matches!(transfer, Transfer::Call(_));
        if is_call && !self.state.port.stack.pushes_link {
            self.state.set("lr", next.into());
        }
        if instruction.has_delay_slot {
            let filler = self.fetch(address + 1)?;
            if filler.has_delay_slot || !matches!(self.execute(filler)?, Transfer::Next) {
                return Err("a delay slot transfers control".into());
            }
        }
        match transfer {
            Transfer::Next => Ok(next),
            Transfer::Jump(target) => Ok(target),
            Transfer::Call(callee) => {
                let activation = Activation::begin(&mut self.state, next, instruction.pops)?;
                (self.activations).push((activation, &instruction.clobbers));
                self.enter(callee)
            }
            Transfer::TailCall(callee) => self.enter(callee),
            Transfer::Return(target) => self.leave(target),
        }
    }

    /// Goes to a function, or runs a routine and returns from it.
    fn enter(&mut self, callee: u64) -> Result<u64> {
        calls::spoil_on_entry(&mut self.state);
        let position = callee.wrapping_sub(CODE + self.image.code.len() as u64);
        let Some(routine) = self.image.routines.get(position as usize) else {
            return Ok(callee);
        };
        let target = calls::return_address(&mut self.state)?;
        routine.run(&mut self.state)?;
        self.leave(target)
    }

    fn leave(&mut self, target: u64) -> Result<u64> {
        let (activation, clobbers) = self.activations.pop().ok_or("nothing was called")?;
        activation.end(&mut self.state, target, clobbers)?;
        Ok(target)
    }

    fn execute(&mut self, instruction: &Instruction) -> Result<Transfer> {
        let (state, (from, to)) = (&mut self.state, instruction.types);
        let (layout, operands) = (&state.port.layout, &instruction.operands[..]);
        let address = |state: &mut State, operand| state.read(operand, from).map(|it| it as u64);
        let (mut transfer, mut result) = (Transfer::Next, None);
        state.spoil(&instruction.scratch);
        match (instruction.mnemonic, operands) {
            (Mnemonic::Nop, []) => {}
            (Mnemonic::Compare, [a, b]) => {
                state.codes = Codes::Compared(from, state.read(a, from)?, state.read(b, from)?);
                return Ok(transfer);
            }
            (Mnemonic::Move, [_, a]) => result = Some(state.read(a, from)?),
            (Mnemonic::Operator(op), _) => match (op, operands) {
                (Op::Branch | Op::Unless, [condition, target]) => {
                    if (state.read(condition, from)? != 0) == (op == Op::Branch) {
                        transfer = Transfer::Jump(address(state, target)?);
                    }
                }
                (Op::Jump | Op::JumpTo, [to]) => transfer = Transfer::Jump(address(state, to)?),
                (Op::JumpTable, [index, Operand::Number(table)]) => {
                    let offset = address(state, index)?.wrapping_mul(layout.size_of(from));
                    let entry = state.load(offset.wrapping_add(*table as u64), from)?;
                    transfer = Transfer::Jump(entry as u64);
                }
                (Op::Call, [callee]) => transfer = Transfer::Call(address(state, callee)?),
                (Op::TailCall, [callee]) => transfer = Transfer::TailCall(address(state, callee)?),
                (Op::Return, []) => transfer = Transfer::Return(calls::return_address(state)?),
                (Op::Push, [value]) => {
                    let bits = state.read(value, from)?;
                    state.push(bits)?;
                }
                (Op::Select, [_, condition, a, b]) => {
                    let (a, b) = (state.read(a, from)?, state.read(b, from)?);
                    result = Some(if state.read(condition, from)? != 0 {
                        a
                    } else {
                        b
                    });
                }
                (_, [_, a]) => {
                    let outcome = eval::unary(layout, op, from, to, state.read(a, from)?);
                    result = Some(state.settle(outcome)?);
                }
                (_, [_, a, b]) => {
                    let (a, b) = (state.read(a, from)?, state.read(b, from)?);
                    result = Some(state.settle(eval::binary(layout, op, from, a, b))?);
                }
                _ => return Err("the operands do not suit the operator".into()),
            },
            _ => return Err("the operands do not suit the mnemonic".into()),
        }

        // A result in memory is written while the registers of its address still hold.
        let (early, late) = match operands.first() {
            Some(place @ Operand::Memory(_)) => (Some(place), None),
            place => (None, place),
        };
        if let Some((place, bits)) = early.zip(result) {
            state.write(place, to, bits)?;
        }
        // What a call clobbers still holds its arguments, and is spoiled when it returns.
        if !matches!(transfer, Transfer::Call(_)) {
            state.spoil(&instruction.clobbers);
        }
        if let Some((place, bits)) = late.zip(result) {
            state.write(place, to, bits)?;
        }
        state.codes = match (instruction.effect, result) {
            (Effect::Keeps, _) => state.codes,
            (Effect::SetsZero, Some(bits)) => Codes::Zero(bits & to.mask() == 0),
            (Effect::SetsSign, Some(bits)) => Codes::Sign(to, bits & to.mask()),
            _ => Codes::Unknown,
        };
        Ok(transfer)
    }
}
