//! The caller's side of a call: arguments to their places, and the result from its own.

use burg_expand::{Condition, Emitter, Key};
use burg_ir::{AbiType, Extension, Node, Op, Signature, Type};
use smallvec::SmallVec;

use super::memory::{self, Place};
use super::pieces::{self, Cargo, Parts};
use super::rebuild::{Operand, Rebuild};
use super::{address, transfer};
use crate::code::lowered::LoweredCall;
use crate::model::RegSet;
use crate::model::abi::{self, Argument, Call};

/// An aggregate of more words is pushed in a loop, which costs the function a frame pointer.
const MOST_PUSHES: u64 = 24;

/// Calls a routine of the runtime or the C library.
pub(super) fn runtime(
    code: &mut Rebuild,
    name: &str,
    args: &[Operand],
    signed: bool,
    result: Type,
) -> Operand {
    let extension = if signed {
        Extension::Sign
    } else {
        Extension::Zero
    };
    let params = args.iter().map(|arg| AbiType::Scalar(arg.ty(), extension));
    let result = (result != Type::Void).then(|| result.into());
    let signature = Signature::new(params.collect(), result);
    let context = code.context;
    let call = Call::assign(context.convention, &context.module.layout, &signature);
    let routines = context.convention.rules().routines;
    let substitute = routines.iter().find(|it| it.replaced == name);
    let symbol = code.external(substitute.map_or(name, |it| it.name));
    let callee = address::of_symbol(code, symbol, 0, &mut Vec::new());
    let result = run(code, &call, callee, args, false);
    let Some(orders) = substitute.and_then(|it| it.orders) else {
        return result;
    };
    let [then, otherwise] =
        orders.map(|order| code.constant(result.ty(), order as u128 & result.ty().mask()));
    let holds = code.against(Op::Ne, result, 0);
    code.select(holds, then, otherwise)
}

/// Calls a routine whose result is a pointer that nothing reads. If that travels in memory, the
/// routine needs room for it all the same.
pub(super) fn ignoring_pointer(code: &mut Rebuild, name: &str, args: &[Operand]) {
    let (context, pointer) = (code.context, code.facts().pointer);
    let signature = Signature::new(Vec::new(), Some(pointer.into()));
    let call = Call::assign(context.convention, &context.module.layout, &signature);
    let result = match call.returns_in_memory() {
        true => pointer,
        false => Type::Void,
    };
    code.call(name, args, false, result);
}

/// Whether the epilogue leaves a tail call its arguments and its callee. One that is not named
/// directly needs a register which neither the arguments nor the epilogue take.
pub(super) fn can_jump_to(code: &Rebuild, call: &Call, callee: &Node) -> bool {
    let arguments = call.params.iter().flat_map(Argument::registers);
    let arguments = RegSet::from_iter(arguments.map(|(.., register)| register));
    let preserved = code.context.convention.rules().preserved;
    let units = |set| (code.context.processor).map_or(set, |it| it.registers.units_of(set));
    if !(units(arguments) & units(preserved)).is_empty() {
        return false;
    }
    let taken = arguments | preserved;
    let general = (code.context.processor)
        .and_then(|it| Some(it.registers.class(it.registers.home(it.word)?).set));
    general.is_none_or(|general| !(general - taken).is_empty())
        || (callee.as_symbol()).is_some_and(|(symbol, _)| address::is_direct(code, symbol))
}

/// Makes a call with arguments as the IR has them, and yields its scalar result. A `tail` call
/// yields nothing, and must end its block.
pub(super) fn run(
    code: &mut Rebuild,
    call: &Call,
    callee: Operand,
    args: &[Operand],
    tail: bool,
) -> Operand {
    let taken = code.call_area.taken;
    let (result_address, args) = match call.result.as_ref().map(|result| result.declared) {
        Some(AbiType::Aggregate(_)) => (args[0], &args[1..]),
        Some(&AbiType::Scalar(ty, _)) if call.returns_in_memory() => (room_for(code, ty), args),
        _ => (Operand::NOTHING, args),
    };

    // Whatever may itself call comes before the first argument is in its place.
    let mut cargoes = SmallVec::<[(&Argument, Cargo); 6]>::new();
    if let Some(result) = call.result.as_ref().filter(|result| result.indirect) {
        cargoes.push((result, Cargo::new(code, result, result_address)));
    }
    for (param, &arg) in call.params.iter().zip(args) {
        let arg = if param.indirect {
            copy_of(code, param, arg)
        } else {
            arg
        };
        cargoes.push((param, Cargo::new(code, param, arg)));
    }

    let rules = code.context.convention.rules();
    let stacked = (call.params.iter()).filter(|param| param.stack_piece().is_some());
    let align = stacked
        .map(Argument::align)
        .fold(rules.stack_align, u32::max);
    let mark = (align > rules.stack_align).then(|| align_stack(code, align));
    let mut stack = call.words.stack_size();
    // A tail call has no arguments on the stack, and passes on the room that its caller reserved.
    if stack > 0 && !tail {
        if rules.pushes {
            stack = stack.next_multiple_of(align.into());
            push_arguments(code, &cargoes, stack);
        } else {
            let area = Place::aligned(code.outgoing(stack), rules.stack_align);
            match is_shorter_pushed(code, &cargoes, stack) {
                true => push_arguments(code, &cargoes, stack),
                false => store_arguments(code, &cargoes, area),
            }
        }
    }

    let mut lowered = LoweredCall {
        stack,
        note: call.note,
        tail,
        ..LoweredCall::default()
    };
    let mut values = vec![callee.value()];
    let mut pass = |code: &mut Rebuild, register, value: Operand| {
        code.require_register(value.ty());
        if code.facts().holds(value.ty()) {
            lowered.args.push(register);
            values.push(value.value());
        }
    };
    for &(argument, cargo) in &cargoes {
        if let (Some(register), Cargo::Scalar(value)) = (argument.duplicate, cargo) {
            pass(code, register, value);
        }
        let cargo = cargo.for_pieces_of(code, argument);
        for (offset, ty, register) in argument.registers() {
            let value = cargo.piece(code, offset, ty);
            pass(code, register, value);
        }
    }
    for &(register, ty, constant) in &call.constants {
        let value = code.constant(ty, constant.into());
        pass(code, register, value);
    }

    let result = call.result.as_ref().filter(|_| !tail);
    if let Some(result) = result.filter(|result| !result.indirect) {
        lowered.results = result.registers().map(|(.., register)| register).collect();
    }
    code.push_call(values, lowered);
    let value = result.map_or(Operand::NOTHING, |result| {
        take_result(code, result, result_address)
    });
    if let Some(mark) = mark {
        code.push(Node::new(Op::StackRestore, Type::Void, &[mark.value()]));
    }
    code.call_area.taken = taken;
    value
}

/// Whether arguments that have room in the frame are to be pushed there all the same. They must be
/// integers, whose pushes all stay in the call's block.
fn is_shorter_pushed(code: &Rebuild, cargoes: &[(&Argument, Cargo)], size: u64) -> bool {
    let rules = code.context.convention.rules();
    let mut stacked = cargoes.iter().filter(|it| it.0.stack_piece().is_some());
    let is_alone = size <= code.layout().size_of(rules.word);
    code.context.for_size
        && rules.pushes_for_size
        && stacked.all(|&(_, cargo)| match cargo {
            Cargo::Scalar(value) if value.ty().is_int() => {
                !is_alone
                    || code
                        .node(value)
                        .is_some_and(|node| node.args().is_empty() && node.op() != Op::Param)
            }
            _ => false,
        })
}

/// Lowers the stack pointer for an argument that is more aligned than it, and yields the mark to go
/// back to.
fn align_stack(code: &mut Rebuild, align: u32) -> Operand {
    let pointer = code.facts().pointer;
    let mark = code.push(Node::new(Op::StackSave, pointer, &[]));
    let excess = code.immediate(Op::And, mark, align - 1);
    code.push(Node::new(Op::Alloca, pointer, &[excess.value()]));
    mark
}

fn room_for(code: &mut Rebuild, ty: Type) -> Operand {
    memory::for_call(code, code.layout().size_of(ty), code.layout().align_of(ty))
}

/// The address of a copy that the callee may change.
fn copy_of(code: &mut Rebuild, param: &Argument, arg: Operand) -> Operand {
    let AbiType::Aggregate(shape) = param.declared else {
        let copy = room_for(code, arg.ty());
        code.store(copy, arg);
        return copy;
    };
    let copy = memory::for_call(code, shape.size, shape.align);
    let [to, from] = [copy, arg].map(|address| Place::aligned(address, shape.align));
    transfer::copy_bytes(code, to, from, shape.size);
    copy
}

fn store_arguments(code: &mut Rebuild, cargoes: &[(&Argument, Cargo)], area: Place) {
    for &(argument, cargo) in cargoes {
        if let Some((offset, position)) = argument.stack_piece() {
            let to = area.at(code, position);
            cargo.store_from(code, offset, to);
        }
    }
}

fn push(code: &mut Rebuild, value: Operand) {
    pieces::special(code, Op::Push, value.ty(), Some(value));
}

/// Pushes one or more whole words of memory, the last first.
fn push_in_loop(code: &mut Rebuild, start: Place, size: u64) {
    let word = code.context.convention.rules().word;
    let step = code.layout().size_of(word);
    let (again, [above]) = code.label([code.facts().pointer]);
    let (done, []) = code.label([]);
    let end = start.at(code, size).address;
    code.jump_with(again, &[end]);

    code.enter(again);
    let address = memory::offset(code, above, -(step as i64));
    let place = Place::aligned(address, start.access.align.min(step as u32));
    let value = memory::load(code, word, place);
    push(code, value);
    let repeat = code.passing(again, &[address]);
    code.branch(Condition::new(Op::Ne, address, start.address), repeat, done);
    code.enter(done);
}

fn push_arguments(code: &mut Rebuild, cargoes: &[(&Argument, Cargo)], size: u64) {
    let word = code.context.convention.rules().word;
    let word_size = code.layout().size_of(word);
    let pad = |code: &mut Rebuild, bytes: u64| {
        let zero = code.constant(word, 0);
        (0..bytes / word_size).for_each(|_| push(code, zero));
    };
    let mut stacked: Vec<_> = (cargoes.iter())
        .filter_map(|&(argument, cargo)| Some((argument.stack_piece()?, argument.size(), cargo)))
        .collect();
    stacked.sort_by_key(|&((_, position), ..)| position);
    stacked.retain(|&((offset, _), size, _)| size > offset);
    let mut next_word = 0;
    let has_own_words = stacked.iter().all(|&((offset, position), size, _)| {
        let (inside, end) = (position % word_size, position + size - offset);
        let start = std::mem::replace(&mut next_word, end.next_multiple_of(word_size));
        position >= start && (inside == 0 || offset == 0 && inside + size <= word_size)
    });
    // Otherwise the words are put together in the frame first.
    if !has_own_words {
        let align = code.context.convention.stack_align();
        let image = Place::aligned(memory::for_call(code, size, align), align);
        store_arguments(code, cargoes, image);
        stacked = vec![((0, 0), size, Cargo::Memory(image, size))];
    }

    let mut top = size;
    for ((offset, position), size, cargo) in stacked.into_iter().rev() {
        let (words, inside) = ((size - offset).div_ceil(word_size), position % word_size);
        pad(code, top - (position - inside) - words * word_size);
        top = position - inside;
        let pushes_whole = |ty| size >= word_size && code.plan.covers(Key::new(Op::Push, ty));
        match cargo {
            Cargo::Scalar(value) if offset == 0 && pushes_whole(value.ty()) => push(code, value),
            // It lies in its word where a store would put it.
            Cargo::Scalar(_) if size < word_size => {
                let bits = cargo.piece(code, 0, memory::integer_within(code, size));
                let zero = code.constant(word, 0);
                let value = memory::insert(code, zero, inside, bits);
                push(code, value);
            }
            Cargo::Memory(..) if inside > 0 => {
                let mut value = code.constant(word, 0);
                for (start, ty) in memory::cut(code, size, word) {
                    let part = cargo.piece(code, start, ty);
                    value = memory::insert(code, value, inside + start, part);
                }
                push(code, value);
            }
            Cargo::Memory(place, _) if words > MOST_PUSHES => {
                // The last word may be only partly there.
                let last = offset + (words - 1) * word_size;
                let value = cargo.piece(code, last, word);
                push(code, value);
                let start = place.at(code, offset);
                push_in_loop(code, start, last - offset);
            }
            _ => {
                let cargo = cargo.as_bits(code);
                for number in (0..words).rev() {
                    let value = cargo.piece(code, offset + number * word_size, word);
                    push(code, value);
                }
            }
        }
    }
    pad(code, top);
}

/// Takes the result of the call just made. `address` is where it goes, if it is an aggregate or
/// travels in memory.
fn take_result(code: &mut Rebuild, result: &Argument, address: Operand) -> Operand {
    if result.indirect {
        return match *result.declared {
            AbiType::Scalar(ty, _) => code.load(ty, address),
            AbiType::Aggregate(_) => Operand::NOTHING,
        };
    }
    let mut parts = Parts::new();
    for ((offset, ty, _), number) in result.registers().zip(0..) {
        let held = result.precision.filter(|_| ty.is_float()).unwrap_or(ty);
        code.require_register(held);
        let output = match code.facts().holds(held) {
            true => code.push(Node::new(Op::Output, held, &[]).with_number(number)),
            false => code.constant(held, 0),
        };
        parts.push((offset, output));
    }
    for ((_, ty, _), (_, part)) in result.registers().zip(&mut parts) {
        *part = code.convert(Op::FloatCast, *part, ty);
    }
    for piece in &result.pieces {
        if let abi::Place::Implicit(ty) = piece.place {
            parts.push((piece.offset, pieces::special(code, Op::Receive, ty, None)));
        }
    }
    let Some(shape) = result.aggregate() else {
        let is_extended = code.context.convention.rules().has_extended_results;
        return pieces::assemble(code, result, &parts, is_extended);
    };
    let to = Place::aligned(address, shape.align);
    pieces::store_parts(code, to, shape.size, &parts);
    Operand::NOTHING
}
