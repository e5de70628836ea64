//! Calls and returns: frames, arguments, `va_list` and `setjmp`.
//!
//! The arguments after a `...` lie one after another on the stack, each in whole pointer-sized
//! words. The first word of a `va_list` is the address of the next, so one can be copied freely.

use std::rc::Rc;

use super::code::Code;
use super::load::Callee;
use super::memory::Memory;
use super::{Flow, Interpreter, Stop, fault, unsupported};
use crate::{AbiType, Signature, Type};

/// With more registers than this in all frames together, the stack counts as full.
const MOST_REGISTERS: usize = 1 << 25;

pub(super) struct Frame {
    /// A position in [`Image::functions`](super::load::Image::functions).
    pub function: usize,
    /// The step to take next.
    pub next: usize,
    /// The position of its first register.
    pub base: usize,
    /// The position after its last register.
    end: usize,
    serial: u64,
    /// The stack pointer before the call.
    mark: u64,
    /// The stack pointer before any `Alloca`.
    pub floor: u64,
    /// The address of the arguments after the `...`.
    pub variadic: u64,
}

/// The state at a call of `setjmp`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Landing {
    /// How many frames there are.
    pub depth: usize,
    serial: u64,
    next: usize,
    stack_pointer: u64,
}

/// A cursor over the arguments after a `...`.
pub(super) struct Arguments(pub u64);

impl Arguments {
    fn room(memory: &Memory, ty: &AbiType) -> u64 {
        let size = match ty {
            AbiType::Scalar(ty, _) => memory.layout.width_of(*ty),
            AbiType::Aggregate(shape) => shape.size,
        };
        size.next_multiple_of(memory.layout.width_of(memory.layout.pointer))
    }

    /// The address of the next argument, which it passes.
    fn pass(&mut self, memory: &Memory, ty: &AbiType) -> u64 {
        let next = self.0.wrapping_add(Self::room(memory, ty));
        std::mem::replace(&mut self.0, next)
    }

    pub fn take(&mut self, memory: &Memory, ty: Type) -> Flow<u128> {
        let address = self.pass(memory, &ty.into());
        memory
            .load(address, ty)
            .or_else(|_| fault("there is no variadic argument left"))
    }

    /// Puts arguments on the stack.
    fn push(memory: &mut Memory, types: &[AbiType], values: &[u128]) -> Flow<u64> {
        let size = types
            .iter()
            .map(|ty| Self::room(memory, ty))
            .fold(0, u64::saturating_add);
        let start = memory.push(size, memory.layout.biggest_align)?;
        memory.fill(start, 0, size)?;
        let mut cursor = Self(start);
        for (ty, &value) in types.iter().zip(values) {
            let address = cursor.pass(memory, ty);
            match ty {
                AbiType::Scalar(ty, _) => memory.store(address, *ty, value)?,
                AbiType::Aggregate(shape) => memory.copy(address, value as u64, shape.size)?,
            }
        }
        Ok(start)
    }
}

impl Interpreter<'_> {
    pub(super) fn frame(&self) -> &Frame {
        self.frames.last().expect("a function is running")
    }

    pub(super) fn frame_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function is running")
    }

    /// Starts a call. A function of the library runs at once, and gives its result.
    pub(super) fn enter(
        &mut self,
        callee: u64,
        site: &Signature,
        args: &[u128],
    ) -> Flow<Option<u128>> {
        let image = Rc::clone(&self.image);
        let mark = self.memory.stack_pointer();
        match image.callees.get(&callee) {
            Some(&Callee::Defined(function)) => {
                let code = &image.functions[function];
                let base = self
                    .frames
                    .last()
                    .map_or(image.constants, |caller| caller.end);
                let variadic = self.fill_frame(code, base, site, args)?;
                self.calls += 1;
                self.frames.push(Frame {
                    function,
                    next: 0,
                    base,
                    end: base + code.registers,
                    serial: self.calls,
                    mark,
                    floor: self.memory.push(0, 1)?,
                    variadic,
                });
                Ok(None)
            }
            Some(&Callee::Native(native)) => {
                let rest = match site.params.len() > native.params {
                    true => self.push_rest(site, args, native.params)?,
                    false => 0,
                };
                let result = native.call(self, site, args, Arguments(rest))?;
                self.memory.release_stack(mark);
                Ok(Some(result))
            }
            Some(&Callee::Missing(symbol)) => {
                let name = self.module[symbol].name();
                unsupported(format!(
                    "`{name}` is not defined, and the interpreter's C library lacks it"
                ))
            }
            None => fault(format!("cannot call {callee:#x}, which is not a function")),
        }
    }

    /// Puts the arguments after the first `fixed` on the stack.
    fn push_rest(&mut self, site: &Signature, args: &[u128], fixed: usize) -> Flow<u64> {
        let types = site.params.get(fixed..).unwrap_or_default();
        Arguments::push(&mut self.memory, types, &args[args.len() - types.len()..])
    }

    /// Sets a callee's parameters and slots, and gives the address of its variadic arguments.
    fn fill_frame(
        &mut self,
        code: &Code,
        base: usize,
        site: &Signature,
        args: &[u128],
    ) -> Flow<u64> {
        let function = code.function;
        let signature = &*function.signature;
        let end = base + code.registers;
        if end > MOST_REGISTERS {
            return fault("stack overflow");
        }
        self.registers.resize(self.registers.len().max(end), 0);
        let mismatch = |what: &str| {
            let name = self.module[function.symbol].name();
            fault(format!(
                "a call of `{name}` differs from its definition in {what}"
            ))
        };
        if site.returns_aggregate() != signature.returns_aggregate() {
            return mismatch("the type of the result");
        } else if site.params.len() < signature.params.len() {
            return mismatch("the number of arguments");
        }

        let hidden = usize::from(signature.returns_aggregate());
        for (n, (register, &arg)) in code.params.iter().zip(args).enumerate() {
            let types = n
                .checked_sub(hidden)
                .map(|n| (&signature.params[n], &site.params[n]));
            self.registers[register.index(base)] = match types {
                None => arg,
                Some((&AbiType::Scalar(ty, _), &AbiType::Scalar(passed, _)))
                    if ty == passed || (ty.is_int() && passed.is_int()) =>
                {
                    self.unspecified |= passed < ty;
                    arg & ty.mask()
                }
                Some((AbiType::Aggregate(shape), AbiType::Aggregate(_))) => {
                    let copy = self.memory.push(shape.size, shape.align)?;
                    self.memory.copy(copy, arg as u64, shape.size)?;
                    copy.into()
                }
                Some(_) => return mismatch("the type of an argument"),
            };
        }
        for uses in code.slots.chunk_by(|a, b| a.0 == b.0) {
            let slot = &function[uses[0].0];
            let address = self.memory.push(slot.size, slot.align)?;
            if code.scoped.contains(&uses[0].0) {
                self.memory.close(address, slot.size);
            }
            for &(_, offset, register) in uses {
                let address = u128::from(address.wrapping_add_signed(offset));
                self.registers[register.index(base)] = address & self.layout.pointer.mask();
            }
        }
        match signature.variadic {
            Some(fixed) => self.push_rest(site, args, fixed as usize),
            None => Ok(0),
        }
    }

    pub(super) fn leave(&mut self) {
        let frame = self.frames.pop().expect("a function is running");
        self.memory.release_stack(frame.mark);
    }

    pub(super) fn restore_stack(&mut self, mark: u64) -> Flow<()> {
        if mark > self.frame().floor {
            return fault(format!("{mark:#x} is not a mark of this function's stack"));
        }
        // A jump can leave an inner scope after the outer one's mark was restored.
        self.memory
            .release_stack(mark.max(self.memory.stack_pointer()));
        Ok(())
    }

    /// The address of the calling function, or of this one if it is the outermost.
    pub(super) fn return_address(&self) -> u64 {
        let caller = &self.frames[self.frames.len().saturating_sub(2)];
        self.address_of(self.image.functions[caller.function].function.symbol)
    }

    /// The meaning of `VaArg`.
    pub(super) fn take_argument(
        &mut self,
        signature: &Signature,
        list: u64,
        place: Option<u64>,
    ) -> Flow<u128> {
        let mut cursor = Arguments(self.memory.load_pointer(list)?);
        let mut result = 0;
        match (&signature.result, place) {
            (Some(ty @ AbiType::Aggregate(shape)), Some(place)) => {
                let address = cursor.pass(&self.memory, ty);
                self.memory.copy(place, address, shape.size)?;
            }
            _ => result = cursor.take(&self.memory, signature.result_type())?,
        }
        self.memory.store_pointer(list, cursor.0)?;
        Ok(result)
    }

    fn is_live(&self, landing: &Landing) -> bool {
        self.frames
            .get(landing.depth - 1)
            .is_some_and(|frame| frame.serial == landing.serial)
    }

    /// Fills two words of a `jmp_buf`: the number of a landing, and its frame's serial number.
    pub(super) fn set_jump(&mut self, buffer: u64) -> Flow<()> {
        let Some(&Frame { serial, next, .. }) = self.frames.last() else {
            return fault("`setjmp` has no caller");
        };
        let landing = Landing {
            depth: self.frames.len(),
            serial,
            next,
            stack_pointer: self.memory.stack_pointer(),
        };
        while self.landings.last().is_some_and(|last| !self.is_live(last)) {
            self.landings.pop();
        }
        let own = self.landings.iter().enumerate().rev();
        let mut own = own.take_while(|(_, other)| other.serial == serial);
        let number = own
            .find(|(_, other)| **other == landing)
            .map(|(number, _)| number);
        let number = number.unwrap_or_else(|| {
            self.landings.push(landing);
            self.landings.len() - 1
        });
        let word = self.layout.width_of(self.layout.pointer);
        self.memory.store_pointer(buffer, number as u64)?;
        self.memory.store_pointer(buffer + word, serial)
    }

    pub(super) fn long_jump(&self, buffer: u64, result: u128) -> Flow<u128> {
        let pointer = self.layout.pointer;
        let number = self.memory.load_pointer(buffer)?;
        let serial = self
            .memory
            .load_pointer(buffer + self.layout.width_of(pointer))?;
        match self.landings.get(number as usize) {
            Some(landing)
                if self.is_live(landing) && landing.serial & pointer.mask() as u64 == serial =>
            {
                Err(Box::new(Stop::Jump(*landing, result.max(1))))
            }
            _ => fault("`longjmp` to a `setjmp` whose function is not running"),
        }
    }

    /// Goes back to the call of `setjmp`.
    pub(super) fn land(&mut self, landing: Landing) {
        self.frames.truncate(landing.depth);
        self.frame_mut().next = landing.next;
        self.memory
            .release_stack(landing.stack_pointer.max(self.memory.stack_pointer()));
    }
}
