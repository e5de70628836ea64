//! The loop that takes steps, and the meaning of the operators that touch memory and the stack.

use std::rc::Rc;

use smallvec::SmallVec;

use super::code::{Action, Code, Site, Step};
use super::load::Image;
use super::{Flow, Interpreter, RunErrorKind, Stop, fault, stop, unsupported};
use crate::eval::{self, Outcome};
use crate::{Op, Signature};

/// How deeply functions of the library, such as `qsort`, may call back into the program.
const MOST_NESTING: u32 = 100;

/// Why the steps of a frame pause.
enum Pause<'c, 'a> {
    Call(&'c Site<'a>),
    Return(u128),
}

impl<'a> Interpreter<'a> {
    /// Calls a function and runs it to its end.
    pub(super) fn call_address(
        &mut self,
        callee: u64,
        signature: &Signature,
        args: &[u128],
    ) -> Flow<u128> {
        if self.nesting == MOST_NESTING {
            return fault("calls through the C library nest too deeply");
        }
        let floor = self.frames.len();
        self.nesting += 1;
        let result = self
            .enter(callee, signature, args)
            .and_then(|result| match result {
                Some(result) => Ok(result),
                None => self.execute(floor),
            });
        self.nesting -= 1;
        Ok(result? & signature.result_type().mask())
    }

    /// Runs until only `floor` frames are left.
    fn execute(&mut self, floor: usize) -> Flow<u128> {
        let image = Rc::clone(&self.image);
        loop {
            let frame = self.frame();
            let (code, base, mut next) = (&image.functions[frame.function], frame.base, frame.next);
            let pause = self.run_steps(code, base, &mut next);
            self.frame_mut().next = next;
            match pause? {
                Pause::Call(site) => {
                    let values = site.args.iter().map(|arg| self.registers[arg.index(base)]);
                    let values: SmallVec<[u128; 8]> = values.collect();
                    match self.enter(values[0] as u64, site.signature, &values[1..]) {
                        Ok(Some(result)) => self.deliver(&image, result),
                        Ok(None) => {}
                        Err(stop) => match *stop {
                            Stop::Jump(landing, result) if landing.depth > floor => {
                                self.land(landing);
                                self.deliver(&image, result);
                            }
                            _ => return Err(stop),
                        },
                    }
                }
                Pause::Return(result) => {
                    self.leave();
                    if self.frames.len() == floor {
                        return Ok(result);
                    }
                    self.deliver(&image, result);
                }
            }
        }
    }

    /// Completes the call at which the innermost frame stands.
    fn deliver(&mut self, image: &Image, result: u128) {
        let frame = self.frame();
        let call = &image.functions[frame.function].steps[frame.next - 1];
        let register = call.result.index(frame.base);
        self.registers[register] = result & call.types.1.mask();
    }

    fn run_steps<'c>(
        &mut self,
        code: &'c Code<'a>,
        base: usize,
        next: &mut usize,
    ) -> Flow<Pause<'c, 'a>> {
        let mut passed = SmallVec::<[u128; 16]>::new();
        'steps: loop {
            let step = &code.steps[*next];
            *next += 1;
            if self.steps == self.step_limit {
                return stop(RunErrorKind::StepLimit, "the step limit is reached");
            }
            self.steps += 1;
            let a = self.registers[step.args[0].index(base)];
            let b = self.registers[step.args[1].index(base)];
            let (from, to) = step.types;

            let transfer = 'control: {
                let result = match step.action {
                    Action::Binary => {
                        self.settle(step, eval::binary(self.layout, step.op, from, a, b), a, b)?
                    }
                    Action::Unary => {
                        self.settle(step, eval::unary(self.layout, step.op, from, to, a), a, 0)?
                    }
                    Action::Other => {
                        self.operate(step, a, b, self.registers[step.args[2].index(base)])?
                    }
                    Action::Move => a & to.mask(),
                    Action::Life(slot) => {
                        let size = code.function[slot].size;
                        match step.op {
                            Op::Begin => self.memory.open(a as u64, size),
                            // A `longjmp` may lead back into a life that has ended.
                            _ if code.function.attributes.calls_setjmp => {}
                            _ if code.scoped.contains(&slot) => self.memory.close(a as u64, size),
                            _ => {}
                        }
                        0
                    }
                    Action::VaArg(ref site) => {
                        let address =
                            |n: usize| Some(self.registers[site.args.get(n)?.index(base)] as u64);
                        self.take_argument(site.signature, address(0).unwrap_or(0), address(1))?
                    }
                    Action::Call(ref site) => return Ok(Pause::Call(site)),
                    Action::Return => return Ok(Pause::Return(a)),
                    Action::Assembly => return unsupported("the interpreter cannot run assembly"),
                    Action::Unreachable => return fault("control reached `unreachable`"),
                    Action::Jump(only) => break 'control only,
                    Action::Branch(first) => break 'control first + usize::from(a == 0),
                    Action::Switch(first, cases) => {
                        let case = cases.get(cases.partition_point(|case| case.high < a));
                        let edge = case
                            .filter(|case| case.low <= a)
                            .map_or(0, |case| case.edge);
                        break 'control first + edge as usize;
                    }
                    Action::Goto(first, labels) => {
                        match labels
                            .iter()
                            .position(|&label| self.address_of(label) == a as u64)
                        {
                            Some(edge) => break 'control first + edge,
                            None => return fault(format!("{a:#x} is not a label of this `goto`")),
                        }
                    }
                };
                self.registers[step.result.index(base)] = result;
                continue 'steps;
            };
            let transfer = &code.transfers[transfer];
            *next = transfer.step;
            passed.clear();
            passed.extend(
                transfer
                    .moves
                    .iter()
                    .map(|(_, from)| self.registers[from.index(base)]),
            );
            for ((to, _), &value) in transfer.moves.iter().zip(&passed) {
                self.registers[to.index(base)] = value;
            }
        }
    }

    #[inline]
    fn settle(&mut self, step: &Step, outcome: Outcome, a: u128, b: u128) -> Flow<u128> {
        let (op, ty) = (step.op, step.types.0);
        match outcome {
            Outcome::Defined(bits) if op.uses_float_environment(ty) => {
                Ok(self.computed(step.types.1, bits))
            }
            Outcome::Defined(bits) => {
                self.unspecified |= step.no_wrap && eval::overflows(op, ty, a, b);
                Ok(bits)
            }
            Outcome::Unspecified(bits) => {
                self.unspecified = true;
                Ok(bits)
            }
            Outcome::Fault if b == 0 && matches!(op, Op::Div | Op::DivU | Op::Rem | Op::RemU) => {
                fault("division by zero")
            }
            Outcome::Fault => fault(format!("{op}.{ty} has an operand or a result out of range")),
        }
    }

    #[inline]
    fn operate(&mut self, step: &Step, a: u128, b: u128, c: u128) -> Flow<u128> {
        let (address, ty) = (a as u64, step.types.0);
        let memory = &mut self.memory;
        let aligned = |address: u64| match address & (u64::from(step.align) - 1) {
            0 => Ok(address),
            _ => fault(format!(
                "{} needs alignment {} at {address:#x}",
                step.op, step.align
            )),
        };
        match step.op {
            Op::Select => return Ok(if a != 0 { b } else { c }),
            Op::Load | Op::AtomicLoad | Op::LoadCode => return memory.load(aligned(address)?, ty),
            Op::Store | Op::AtomicStore => memory.store(aligned(address)?, ty, b)?,
            Op::Copy if a != b && a.abs_diff(b) < c => return fault("the areas of a Copy overlap"),
            Op::Copy => memory.copy(aligned(address)?, aligned(b as u64)?, c as u64)?,
            Op::Fill => memory.fill(aligned(address)?, b, c as u64)?,
            Op::Cas => {
                let old = memory.load(aligned(address)?, ty)?;
                memory.store(address, ty, if old == b { c } else { old })?;
                return Ok(old);
            }
            Op::Swap | Op::FetchAdd | Op::FetchAnd | Op::FetchOr | Op::FetchXor => {
                let old = memory.load(aligned(address)?, ty)?;
                let new = match step.op.fetched() {
                    Some(op) => {
                        self.settle(step, eval::binary(self.layout, op, ty, old, b), old, b)?
                    }
                    None => b,
                };
                self.memory.store(address, ty, new)?;
                return Ok(old);
            }
            Op::Fence | Op::Prefetch | Op::Landing => {}
            Op::Resume => return fault("there is no exception to resume"),
            Op::Alloca => return Ok(memory.push(a as u64, self.layout.biggest_align)?.into()),
            Op::StackSave => return Ok(memory.stack_pointer().into()),
            Op::StackRestore => self.restore_stack(address)?,
            Op::VaStart => self.memory.store_pointer(address, self.frame().variadic)?,
            Op::FrameAddr => return Ok(self.frame().floor.into()),
            Op::ReturnAddr => return Ok(self.return_address().into()),
            Op::Output => self.unspecified = true,
            Op::Trap => return stop(RunErrorKind::Abort, "the program ran Trap"),
            op => return unsupported(format!("{op} exists only in the back end")),
        }
        Ok(0)
    }
}
