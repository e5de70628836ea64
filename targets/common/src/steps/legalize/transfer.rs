//! `Copy` and `Fill`: a few loads and stores, the machine's instruction, or the C library.

use burg_expand::{Condition, Emitter, Key};
use burg_ir::{Access, Node, Op, Type};

use super::memory::{self, Place};
use super::rebuild::{Operand, Rebuild};
use super::{caller, forward};

/// How many stores are worth writing out.
fn store_limit(code: &Rebuild) -> u64 {
    if code.context.for_size { 4 } else { 10 }
}

/// The widest integer to move at a time. A pair of registers is no gain.
fn word(code: &Rebuild, access: Access) -> Type {
    memory::widest_at(code, access).min(code.facts().pointer.max(Type::I32))
}

/// The widest type to copy at a time: a vector register, where it moves as cheaply as a word.
fn widest_copy(code: &Rebuild, access: Access) -> Type {
    let word = word(code, access);
    let cost = |ty| code.context.coverage.cost(Key::new(Op::Load, ty));
    let vector = code.context.unaligned_access && code.facts().holds(Type::F128);
    match vector && cost(Type::F128) <= cost(word) {
        true => Type::F128,
        false => word,
    }
}

/// The offset and type of each move that covers `size` bytes, unless they are too many.
fn moves(code: &Rebuild, size: u64, widest: Type, access: Access) -> Option<Vec<(u64, Type)>> {
    let width = |ty| code.layout().width_of(ty);
    if size > store_limit(code) * width(widest) {
        return None;
    }
    let whole = size - size % width(widest);
    let mut moves: Vec<_> = (0..whole)
        .step_by(width(widest) as usize)
        .map(|offset| (offset, widest))
        .collect();
    let rest = memory::cut(code, size - whole, word(code, access));
    // One move that goes over some bytes again can do the work of several.
    let last = match rest.first() {
        Some(&(_, ty)) if ty == word(code, access) => Some(widest),
        Some(&(_, ty)) => Type::int(2 * ty.bits()),
        None => None,
    };
    let may_overlap = code.context.unaligned_access && !access.volatile && rest.len() > 1;
    match last.filter(|&ty| may_overlap && width(ty) <= size) {
        Some(ty) => moves.push((size - width(ty), ty)),
        None => moves.extend(rest.into_iter().map(|(offset, ty)| (whole + offset, ty))),
    }
    Some(moves)
}

/// Copies with loads and stores alone, if few are needed.
fn copy_inline(code: &mut Rebuild, to: Place, from: Place, size: u64) -> Option<()> {
    let mut access = to.access;
    access.align = access.align.min(from.access.align);
    // A wide load waits long for narrower stores that have only just been made.
    let widest = match widest_copy(code, access) {
        ty if size <= 4 * code.layout().width_of(word(code, access))
            && forward::is_in_pieces(code, from, size, ty) =>
        {
            word(code, access)
        }
        ty => ty,
    };
    for (offset, ty) in moves(code, size, widest, access)? {
        let from = from.at(code, offset);
        let value = memory::load(code, ty, from);
        let to = to.at(code, offset);
        memory::store(code, to, value);
    }
    Some(())
}

/// The machine's instruction for a `Copy` or `Fill`, if it has one.
fn instruction(code: &mut Rebuild, op: Op, args: [Operand; 3], access: Access) -> Option<()> {
    code.plan.covers(Key::new(op, Type::Void)).then(|| {
        code.push(Node::new(op, Type::Void, &args.map(Operand::value)).with_access(access));
    })
}

pub(super) fn copy(code: &mut Rebuild, to: Place, from: Place, size: Operand) {
    let args = [to.address, from.address, size];
    let mut access = to.access;
    access.align = access.align.min(from.access.align);
    let known = code.as_constant(size);
    if (known.and_then(|size| copy_inline(code, to, from, size as u64)))
        .or_else(|| instruction(code, Op::Copy, args, access))
        .is_none()
    {
        caller::ignoring_pointer(code, "memcpy", &args);
    }
}

pub(super) fn copy_bytes(code: &mut Rebuild, to: Place, from: Place, size: u64) {
    let size = code.constant(code.facts().pointer, size.into());
    copy(code, to, from, size);
}

/// Moves the stack pointer. Where the hardware saves registers in the linkage area, `longjmp` reads them
/// from the area that `setjmp` saw, even if the hardware never came to write it. So each starts as a
/// copy of the last.
pub(super) fn keeping_linkage(
    code: &mut Rebuild,
    function: &burg_ir::Function,
    lower: impl FnOnce(&mut Rebuild) -> Operand,
) -> Operand {
    let stack = code.context.processor.map(|it| it.stack);
    let Some(stack) =
        stack.filter(|it| function.attributes.calls_setjmp && it.hardware_saves && it.linkage > 0)
    else {
        return lower(code);
    };
    let area = |code: &mut Rebuild| Place {
        address: code.push(Node::new(Op::StackSave, code.facts().pointer, &[])),
        access: Access::aligned(code.context.convention.stack_align()),
    };
    let (from, result, to) = (area(code), lower(code), area(code));
    copy_without_call(code, to, from, stack.linkage);
    result
}

/// Copies without a call, which would overwrite the arguments that are on the stack already.
pub(super) fn copy_without_call(code: &mut Rebuild, to: Place, from: Place, size: u64) {
    if copy_inline(code, to, from, size).is_some() {
        return;
    }
    let pointer = code.facts().pointer;
    let ty = widest_copy(
        code,
        Access::aligned(to.access.align.min(from.access.align)),
    );
    let step = code.layout().width_of(ty);
    let whole = size - size % step;

    let (again, [offset]) = code.label([pointer]);
    let (done, []) = code.label([]);
    let [start, end] = [0, whole].map(|bytes| code.constant(pointer, bytes.into()));
    code.jump_with(again, &[start]);
    code.enter(again);
    let [target, source] = [to, from].map(|place| {
        let address = code.binary(Op::Add, place.address, offset);
        Place::aligned(address, place.access.align.min(step as u32))
    });
    let value = memory::load(code, ty, source);
    memory::store(code, target, value);
    let next = code.immediate(Op::Add, offset, step);
    let repeat = code.passing(again, &[next]);
    code.branch(Condition::new(Op::Ne, next, end), repeat, done);

    code.enter(done);
    let (to, from) = (to.at(code, whole), from.at(code, whole));
    copy_without_call(code, to, from, size - whole);
}

/// Fills with stores of constants, if few are needed.
fn fill_inline(code: &mut Rebuild, to: Place, byte: Operand, size: Operand) -> Option<()> {
    let size = code.as_constant(size)? as u64;
    if size == 1 {
        memory::store(code, to, byte);
        return Some(());
    }
    let pattern = code.as_constant(byte)? * (u128::MAX / byte.ty().mask());
    for (offset, ty) in moves(code, size, word(code, to.access), to.access)? {
        let (to, value) = (to.at(code, offset), code.constant(ty, pattern));
        memory::store(code, to, value);
    }
    Some(())
}

pub(super) fn fill(code: &mut Rebuild, to: Place, byte: Operand, size: Operand) {
    if fill_inline(code, to, byte, size)
        .or_else(|| instruction(code, Op::Fill, [to.address, byte, size], to.access))
        .is_none()
    {
        let byte = code.convert(Op::Zext, byte, code.layout().int);
        caller::ignoring_pointer(code, "memset", &[to.address, byte, size]);
    }
}
