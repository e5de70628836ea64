//! The callee's side of a call: its parameters, its returns and its variadic arguments.

use burg_expand::{Emitter, Key};
use burg_ir::{AbiType, Endian, Exit, Node, Op, Signature, Terminator, Type, Value};
use smallvec::SmallVec;

use super::memory::{self, Place};
use super::pieces::{self, Cargo, Parts};
use super::rebuild::{Operand, Rebuild};
use super::{Lack, transfer};
use crate::model::abi::{self, Argument, Call, Code};
use crate::model::blame::{self, Culprit};
use crate::model::{CallCounter, Link, Reg};

/// How the function that is being rebuilt was called.
pub(super) struct Callee<'a> {
    pub call: Call<'a>,
    /// Where the result goes, if it is an aggregate or travels in memory.
    result_address: Operand,
    /// What the convention saved for `VaStart`.
    saved: Operand,
}

impl<'a> Callee<'a> {
    /// Writes the start of the function, and yields its parameters as the IR has them.
    pub fn enter(
        code: &mut Rebuild<'a>,
        signature: &'a Signature,
        starts_va_list: bool,
    ) -> (Self, Vec<Operand>) {
        let context = code.context;
        let call = Call::assign(context.convention, &context.module.layout, signature);
        let saved = match starts_va_list {
            true => blame::run(Culprit::Part("Convention::save_registers"), || {
                context.convention.save_registers(&mut Code(code), &call)
            }),
            false => Operand::NOTHING,
        };
        let result_address = match &call.result {
            Some(result) if result.indirect => scalar(code, result),
            Some(result) => (result.aggregate()).map_or(Operand::NOTHING, |shape| {
                memory::temporary(code, padded_size(code, result), shape.align)
            }),
            None => Operand::NOTHING,
        };
        let mut params = Vec::with_capacity(call.params.len() + 1);
        params.extend(signature.returns_aggregate().then_some(result_address));
        params.extend(call.params.iter().map(|param| receive(code, param)));
        let callee = Self {
            call,
            result_address,
            saved,
        };
        (callee, params)
    }

    /// The register of each operand of a return.
    pub fn result_registers(&self, code: &Rebuild) -> Vec<Reg> {
        let registers: Vec<Reg> = match &self.call.result {
            Some(result) if result.indirect => self.call.address_returned_in.into_iter().collect(),
            Some(result) => (result.registers().map(|(.., register)| register))
                .chain(result.duplicate.filter(|_| result.scalar().is_some()))
                .collect(),
            None => Vec::new(),
        };
        let rename = |register| code.context.convention.in_callee(register);
        registers.into_iter().map(rename).collect()
    }

    /// Ends the block with a return.
    pub fn leave(&self, code: &mut Rebuild, value: Option<Operand>) {
        let mut values = SmallVec::<[Value; 4]>::new();
        match &self.call.result {
            None => {}
            Some(result) if result.indirect => {
                if let Some(value) = value {
                    code.store(self.result_address, value);
                }
                values.extend((self.call.address_returned_in).map(|_| self.result_address.value()));
            }
            Some(result) => {
                let whole = Cargo::new(code, result, value.unwrap_or(self.result_address));
                let cargo = match whole {
                    Cargo::Memory(place, _) => Cargo::Memory(place, padded_size(code, result)),
                    scalar => scalar.for_pieces_of(code, result),
                };
                for (offset, ty, _) in result.registers() {
                    code.require_register(ty);
                    let piece = cargo.piece(code, offset, ty);
                    code.flatten(piece, &mut values);
                }
                if let (Some(_), Cargo::Scalar(value)) = (result.duplicate, whole) {
                    code.require_register(value.ty());
                    code.flatten(value, &mut values);
                }
                deliver(code, result, cargo);
            }
        }
        (code.builder).terminate(Terminator::new(Exit::Return, &values, []));
    }

    pub fn va_start(&self, code: &mut Rebuild, list: Operand) {
        let convention = code.context.convention;
        blame::run(Culprit::Part("Convention::va_start"), || {
            convention.va_start(&mut Code(code), &self.call, self.saved, list);
        });
    }
}

/// The address to which the function returns.
pub(super) fn return_address(code: &mut Rebuild) -> Operand {
    let pointer = code.layout().pointer;
    let is_apart = (code.context.processor).is_some_and(|it| it.stack.link == Link::ReturnStack);
    if is_apart || !code.plan.covers(Key::new(Op::ReturnAddr, pointer)) {
        code.fail(Lack::ReturnAddress);
        return code.constant(pointer, 0);
    }
    let address = code.push(Node::new(Op::ReturnAddr, pointer, &[]));
    let is_high_first = (code.context.processor).is_some_and(|it| it.stack.is_link_high_first);
    match is_high_first && code.layout().endian == Endian::Little {
        true => code.unary(Op::Bswap, address),
        false => address,
    }
}

/// Tells the profiler that the function has been called.
pub(super) fn count_call(code: &mut Rebuild, counter: CallCounter) {
    match counter {
        CallCounter::BeforePrologue(_) => return,
        CallCounter::Searching(name) => code.call(name, &[], false, Type::Void),
        CallCounter::GivenReturnAddress(name) => {
            let address = return_address(code);
            code.call(name, &[address], false, Type::Void)
        }
    };
}

/// Reads all the implicit pieces before it delivers one, as that may fill the place through
/// which the next is read.
fn deliver(code: &mut Rebuild, result: &Argument, cargo: Cargo) {
    let values: SmallVec<[Operand; 2]> = (result.pieces.iter().rev())
        .filter_map(|piece| match piece.place {
            abi::Place::Implicit(ty) => Some(cargo.piece(code, piece.offset, ty)),
            _ => None,
        })
        .collect();
    for value in values {
        pieces::special(code, Op::Deliver, value.ty(), Some(value));
    }
}

/// The size of memory for an aggregate in which each piece can be moved whole.
fn padded_size(code: &Rebuild, argument: &Argument) -> u64 {
    let end = |(offset, ty, _)| offset + code.layout().width_of(ty);
    (argument.registers().map(end)).fold(argument.size(), u64::max)
}

fn in_registers(code: &mut Rebuild, param: &Argument) -> Parts {
    let part = |(offset, ty, register)| (offset, code.entry_param(register, ty));
    param.registers().map(part).collect()
}

fn on_stack(code: &mut Rebuild, position: u64) -> Place {
    let align = code.context.convention.stack_align();
    Place::aligned(code.incoming(0), align).at(code, position)
}

/// A parameter that travels as a scalar.
fn scalar(code: &mut Rebuild, param: &Argument) -> Operand {
    let mut parts = in_registers(code, param);
    if let (Some((start, position)), Some(ty)) = (param.stack_piece(), param.scalar()) {
        let mut read = |code: &mut Rebuild, (offset, ty)| {
            code.note_stack_param(position + offset - start, ty);
            let place = on_stack(code, position + offset - start);
            parts.push((offset, memory::load(code, ty, place)));
        };
        match start {
            0 => read(code, (0, ty)),
            _ => pieces::words_from(code, ty, start).for_each(|word| read(code, word)),
        }
    }
    let is_extended = code.context.convention.rules().has_extended_arguments;
    pieces::assemble(code, param, &parts, is_extended)
}

fn receive(code: &mut Rebuild, param: &Argument) -> Operand {
    let Some(shape) = param.aggregate() else {
        let value = scalar(code, param);
        return match *param.declared {
            AbiType::Scalar(ty, _) if param.indirect => code.load(ty, value),
            _ => value,
        };
    };
    let stacked = (param.stack_piece()).map(|(start, position)| (start, on_stack(code, position)));
    if let Some((0, place)) = stacked
        && place.access.align >= shape.align
    {
        return place.address;
    }
    let parts = in_registers(code, param);
    let part_aligns = parts.iter().map(|(_, part)| code.natural(part.ty()).align);
    let (size, align) = (
        padded_size(code, param),
        part_aligns.fold(shape.align, u32::max),
    );
    let copy = Place::aligned(memory::temporary(code, size, align), align);
    pieces::store_parts(code, copy, size, &parts);
    if let Some((start, from)) = stacked {
        let to = copy.at(code, start);
        transfer::copy_bytes(code, to, from, shape.size - start);
    }
    copy.address
}

/// Takes the next variadic argument. `args` are those of the `VaArg`.
pub(super) fn va_arg(code: &mut Rebuild, ty: &AbiType, args: &[Operand]) -> Operand {
    let context = code.context;
    let layout = &context.module.layout;
    let mut signature = Signature::new(vec![ty.clone()], None);
    signature.variadic = Some(0);
    let call = Call::assign(context.convention, layout, &signature);
    let argument = &call.params[0];
    let address = blame::run(Culprit::Part("Convention::va_arg"), || {
        (context.convention).va_arg(&mut Code(code), argument, args[0])
    });
    let word_align = layout.align_of(context.convention.rules().word);
    let is_padded = context.convention.rules().small_at_end && argument.aggregate().is_some();
    let place = match is_padded {
        true => Place::aligned(address, argument.align()),
        false => Place::aligned(address, argument.align().max(word_align)),
    };

    let value = argument.scalar().map(|ty| memory::load(code, ty, place));
    match (ty, value) {
        (&AbiType::Scalar(ty, _), Some(address)) if argument.indirect => code.load(ty, address),
        (&AbiType::Scalar(ty, _), value) => {
            code.convert(Op::Trunc, value.expect("a scalar travels as one"), ty)
        }
        (AbiType::Aggregate(shape), address) => {
            let from = address.map_or(place, |address| Place::aligned(address, shape.align));
            let to = Place::aligned(args[1], shape.align);
            transfer::copy_bytes(code, to, from, shape.size);
            Operand::NOTHING
        }
    }
}
