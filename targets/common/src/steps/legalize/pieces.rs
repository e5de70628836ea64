//! Takes arguments and results apart into the pieces that travel, and puts them together again.

use burg_expand::{Emitter, Key};
use burg_ir::{AbiType, Extension, Node, Op, Type};
use smallvec::SmallVec;

use super::memory::{self, Place, integer_like};
use super::rebuild::{Operand, Rebuild};
use super::{Lack, transfer};
use crate::model::abi::Argument;

/// Values, each with the offset that it has in memory.
pub(super) type Parts = SmallVec<[(u64, Operand); 4]>;

/// What travels, once it is extended or replaced by an address.
#[derive(Clone, Copy)]
pub(super) enum Cargo {
    Scalar(Operand),
    /// An aggregate, and its size.
    Memory(Place, u64),
}

impl Cargo {
    /// The cargo for a value as the IR has it, where that is not passed by reference.
    pub fn new(code: &mut Rebuild, argument: &Argument, value: Operand) -> Self {
        if let Some(shape) = argument.aggregate() {
            return Cargo::Memory(Place::aligned(value, shape.align), shape.size);
        }
        let extension = match argument.extension {
            Extension::None => Op::Widen,
            Extension::Sign => Op::Sext,
            Extension::Zero => Op::Zext,
        };
        let ty = argument.scalar().expect("what is no aggregate is a scalar");
        Cargo::Scalar(code.convert(extension, value, ty))
    }

    /// The same, with a float turned into its bits once for all the pieces that follow.
    pub fn as_bits(self, code: &mut Rebuild) -> Self {
        match self {
            Cargo::Scalar(value) => Cargo::Scalar(bits_of(code, value)),
            Cargo::Memory(..) => self,
        }
    }

    /// The same, ready to be cut into the pieces that an argument has in registers.
    pub fn for_pieces_of(self, code: &mut Rebuild, argument: &Argument) -> Self {
        match argument.registers().nth(1) {
            Some(_) => self.as_bits(code),
            None => self,
        }
    }

    /// What a load of type `ty` would read at `offset`.
    pub fn piece(self, code: &mut Rebuild, offset: u64, ty: Type) -> Operand {
        match self {
            Cargo::Scalar(value) if value.ty() == ty => value,
            Cargo::Scalar(value) => {
                let bits = bits_of(code, value);
                let int = integer_like(ty);
                let part = match int > bits.ty() {
                    true => code.convert(Op::Widen, bits, int),
                    false => memory::extract(code, bits, offset, int),
                };
                code.convert(Op::Bitcast, part, ty)
            }
            Cargo::Memory(place, size) => {
                let place = place.at(code, offset);
                memory::load_prefix(code, ty, place, size - offset)
            }
        }
    }

    /// Writes the bytes from `offset` on, without a call.
    pub fn store_from(self, code: &mut Rebuild, offset: u64, to: Place) {
        match self {
            Cargo::Scalar(value) if offset == 0 => memory::store(code, to, value),
            Cargo::Scalar(value) => {
                for (start, ty) in words_from(code, value.ty(), offset) {
                    let (to, word) = (to.at(code, start - offset), self.piece(code, start, ty));
                    memory::store(code, to, word);
                }
            }
            Cargo::Memory(place, size) => {
                let from = place.at(code, offset);
                transfer::copy_without_call(code, to, from, size - offset);
            }
        }
    }
}

fn bits_of(code: &mut Rebuild, value: Operand) -> Operand {
    code.convert(Op::Bitcast, value, integer_like(value.ty()))
}

/// The offset and type of each word of a scalar, from `offset` on.
pub(super) fn words_from(
    code: &Rebuild,
    ty: Type,
    offset: u64,
) -> impl Iterator<Item = (u64, Type)> + use<> {
    let word = code.context.convention.rules().word;
    let width = |ty| code.layout().width_of(ty);
    let offsets = (offset..width(ty)).step_by(width(word) as usize);
    offsets.map(move |offset| (offset, word))
}

/// The scalar that the IR has for an argument, from all its parts. If it `is_extended` as its
/// signature says, that is noted.
pub(super) fn assemble(
    code: &mut Rebuild,
    argument: &Argument,
    parts: &Parts,
    is_extended: bool,
) -> Operand {
    let ty = argument.scalar().expect("only a scalar is assembled");
    let whole = match parts[..] {
        [(_, whole)] if whole.ty() == ty => whole,
        [(_, wider)] => {
            let bits = bits_of(code, wider);
            let bits = code.convert(Op::Trunc, bits, integer_like(ty));
            code.convert(Op::Bitcast, bits, ty)
        }
        _ => {
            let zero = code.constant(integer_like(ty), 0);
            let bits = parts.iter().fold(zero, |whole, &(offset, part)| {
                let part = bits_of(code, part);
                memory::insert(code, whole, offset, part)
            });
            code.convert(Op::Bitcast, bits, ty)
        }
    };
    match *argument.declared {
        AbiType::Scalar(declared, extension) if !argument.indirect => {
            let narrow = code.convert(Op::Trunc, whole, declared);
            if is_extended
                && declared < code.layout().int
                && declared < ty
                && extension != Extension::None
            {
                let op = if extension == Extension::Sign {
                    Op::Sext
                } else {
                    Op::Zext
                };
                code.extended.insert(narrow.value(), op);
            }
            narrow
        }
        _ => whole,
    }
}

/// Writes the parts of an aggregate, but nothing beyond `size` bytes.
pub(super) fn store_parts(code: &mut Rebuild, to: Place, size: u64, parts: &Parts) {
    for &(offset, part) in parts {
        let (to, part) = (to.at(code, offset), from_outside(code, part));
        memory::store_prefix(code, to, part, size - offset);
    }
}

/// A value that other code left in a register with any bits above it. A machine may keep an `int`
/// extended in a wider register, which its truncation brings about.
pub(super) fn from_outside(code: &mut Rebuild, value: Operand) -> Operand {
    let (ty, wide) = (value.ty(), code.facts().pointer);
    if ty != code.layout().int || ty >= wide {
        return value;
    }
    let whole = code.convert(Op::Widen, value, wide);
    code.instruction(Key::conversion(Op::Trunc, ty, wide), &[whole], &[])
}

/// Appends a `Push`, `Receive` or `Deliver`, which a description need only cover for a
/// convention that uses it.
pub(super) fn special(code: &mut Rebuild, op: Op, ty: Type, value: Option<Operand>) -> Operand {
    let key = Key::new(op, ty);
    if !code.plan.covers(key) {
        code.fail(Lack::ForConvention(key));
        return code.constant(ty, 0);
    }
    let args = value.map(Operand::value);
    code.push(Node::new(op, key.result(), args.as_slice()))
}
