//! System V for x86-64: section 3.2.3 of its processor supplement, and 3.5.7 for `va_list`.

use burg_codegen::Reg;
use burg_codegen::abi::{Argument, Call, Code, Convention, Operand, Rules};
use burg_codegen::ir::{AggregateKind, Op, Type};

use crate::machine::*;

const INTEGERS: &[Reg] = &[RDI, RSI, RDX, RCX, R8, R9];
const VECTORS: &[Reg] = &[XMM0, XMM1, XMM2, XMM3, XMM4, XMM5, XMM6, XMM7];

static RULES: Rules = Rules::new(Type::I64, 16)
    .arguments(INTEGERS)
    .results(&[RAX, RDX])
    .exact_calls()
    .preserves(&[RBX, RBP, R12, R13, R14, R15])
    .aligns_arguments(u32::MAX);

/// The class of an eightbyte.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Empty,
    Integer,
    Sse,
    SseUp,
    X87,
    X87Up,
    Memory,
}

impl Class {
    fn merge(self, other: Class) -> Class {
        use Class::*;
        match (self, other) {
            (class, Empty) | (Empty, class) => class,
            _ if self == other => self,
            (Memory, _) | (_, Memory) => Memory,
            (Integer, _) | (_, Integer) => Integer,
            (X87 | X87Up, _) | (_, X87 | X87Up) => Memory,
            _ => Sse,
        }
    }
}

/// The offset and type of each piece of a value, or `None` if it belongs in memory.
fn classify(value: &Argument) -> Option<impl Iterator<Item = (u64, Type)> + Clone + use<>> {
    use Class::*;
    let size = value.size();
    if size > 16 {
        return None;
    }
    let mut classes = [Empty; 2];
    let shape = value.aggregate();
    let vector = shape.filter(|shape| shape.kind == AggregateKind::Vector);
    let whole = match (vector.map(|shape| &shape.fields[..]), size) {
        (Some(&[(_, element)]), _) if element.is_float() => return None,
        (Some(_), 16) => Some((0, Type::F128)),
        (Some(_), 8) => Some((0, Type::F64)),
        _ => None,
    };
    // For GCC an empty array that lies within an eightbyte has a share in it.
    let arrays = shape.iter().flat_map(|shape| &shape.empty_arrays);
    let arrays = arrays.filter(|(offset, ..)| offset % 8 != 0);
    if arrays
        .clone()
        .any(|&(offset, _, element)| element > 16 - offset % 8)
    {
        return None;
    }
    let fields = (value.fields().filter(|_| whole.is_none())).chain(whole);
    for (offset, ty) in fields.chain(arrays.map(|&(offset, ty, _)| (offset, ty))) {
        let own: &[Class] = match ty {
            _ if offset % u64::from(ty.bits() / 8).next_power_of_two() != 0 => return None,
            Type::F32 | Type::F64 => &[Sse],
            Type::F80 => &[X87, X87Up],
            Type::F128 => &[Sse, SseUp],
            Type::I128 => &[Integer, Integer],
            _ => &[Integer],
        };
        for (class, &own) in classes[offset as usize / 8..].iter_mut().zip(own) {
            *class = class.merge(own);
        }
    }
    let word = |offset: u64, class| match (class, size.saturating_sub(offset) <= 4) {
        (Empty, _) => None,
        (Integer, short) => Some((offset, if short { Type::I32 } else { Type::I64 })),
        (_, short) => Some((offset, if short { Type::F32 } else { Type::F64 })),
    };
    let pieces = match classes {
        [X87, X87Up] => [Some((0, Type::F80)), None],
        [Sse, SseUp] => [Some((0, Type::F128)), None],
        [Memory | X87, _] | [_, Memory | X87Up] => return None,
        [first, second] => [word(0, first), word(8, second)],
    };
    Some(pieces.into_iter().flatten())
}

/// GCC gives such a value its registers, but never any memory.
fn is_padding(value: &Argument) -> bool {
    value.aggregate().is_some_and(|shape| shape.is_padding)
}

fn place_result(call: &mut Call) {
    let Some(result) = call.result.as_mut().filter(|result| !is_padding(result)) else {
        return;
    };
    result.extend(Type::I32);
    let is_complex = (result.aggregate()).is_some_and(|shape| shape.kind == AggregateKind::Complex);
    if is_complex && result.fields().all(|(_, ty)| ty == Type::F80) {
        result.implicitly(0, Type::F80);
        return result.implicitly(16, Type::F80);
    }
    let Some(pieces) = classify(result) else {
        return call.result_in_memory();
    };
    let mut used = [0, 0];
    for (offset, ty) in pieces {
        let bank = usize::from(ty.is_float());
        match ty {
            Type::F80 => result.implicitly(offset, ty),
            _ => result.in_register(offset, ty, [[RAX, RDX], [XMM0, XMM1]][bank][used[bank]]),
        }
        used[bank] += 1;
    }
}

/// How many pieces of an argument are in integer registers, and how many in vector registers.
fn registers_used(argument: &Argument) -> [u64; 2] {
    let in_bank = |float| {
        let registers = argument.registers();
        registers
            .filter(|(_, ty, _)| ty.is_float() == float)
            .count() as u64
    };
    [false, true].map(in_bank)
}

fn vectors_used(call: &Call) -> u64 {
    call.params
        .iter()
        .map(|param| registers_used(param)[1])
        .sum()
}

/// One kind of register, as a `va_list` sees it.
struct Bank {
    /// Where the `va_list` keeps the offset of the next in the save area.
    cursor: u64,
    /// The bytes that each takes there.
    step: u64,
    /// The offset after the last.
    end: u64,
}

const BANKS: [Bank; 2] = [
    Bank {
        cursor: 0,
        step: 8,
        end: 48,
    },
    Bank {
        cursor: 4,
        step: 16,
        end: 176,
    },
];
const STACK_FIELD: u64 = 8;
const SAVE_AREA_FIELD: u64 = 16;

/// The registers of each bank that hold no named argument, and the offset of the first of them.
fn unnamed(call: &Call) -> [(&'static [Reg], u64); 2] {
    let vectors = &VECTORS[vectors_used(call) as usize..];
    [(call.words.unused_registers(), 0), (vectors, 1)].map(|(registers, bank)| {
        let Bank { step, end, .. } = BANKS[bank];
        (registers, end - step * registers.len() as u64)
    })
}

pub(crate) struct SysV64;

impl Convention for SysV64 {
    fn rules(&self) -> &Rules {
        &RULES
    }

    fn assign(&self, call: &mut Call) {
        place_result(call);
        let mut vectors = VECTORS.iter().copied();
        for param in &mut call.params {
            param.extend(Type::I32);
            let fitting = classify(param).filter(|pieces| {
                let count = |test: fn(Type) -> bool| pieces.clone().filter(|p| test(p.1)).count();
                count(|ty| ty == Type::F80) == 0
                    && count(Type::is_int) <= call.words.unused_registers().len()
                    && count(Type::is_float) <= vectors.len()
            });
            let Some(pieces) = fitting else {
                if !is_padding(param) {
                    call.words.place_on_stack(param);
                }
                continue;
            };
            for (offset, ty) in pieces {
                let register = match ty.is_int() {
                    true => call.words.take_register(),
                    false => vectors.next(),
                };
                param.in_register(offset, ty, register.expect("the registers were counted"));
            }
        }
        if call.signature.variadic.is_some() {
            call.pass_constant(RAX, Type::I32, vectors_used(call));
        }
    }

    fn save_registers(&self, code: &mut Code, call: &Call) -> Operand {
        let area = code.slot(BANKS[1].end, 16);
        for (bank, (registers, start)) in unnamed(call).into_iter().enumerate() {
            for (&register, number) in registers.iter().zip(0..) {
                let value = code.incoming(register, [Type::I64, Type::F128][bank]);
                code.store(area, start + number * BANKS[bank].step, value);
            }
        }
        area
    }

    fn va_start(&self, code: &mut Code, call: &Call, saved: Operand, list: Operand) {
        for (bank, (_, start)) in BANKS.iter().zip(unnamed(call)) {
            let start = code.constant(Type::I32, start);
            code.store(list, bank.cursor, start);
        }
        let stack = code.stack_arguments(call.words.stack_size() as i64);
        code.store(list, STACK_FIELD, stack);
        code.store(list, SAVE_AREA_FIELD, saved);
    }

    fn va_arg(&self, code: &mut Code, argument: &Argument, list: Operand) -> Operand {
        let from_stack = |code: &mut Code| {
            if is_padding(argument) {
                return code.slot(argument.size(), argument.align());
            }
            let cursor = code.offset(list, STACK_FIELD);
            code.next_argument(cursor, argument)
        };
        let mut fits = Vec::new();
        for (bank, count) in BANKS.iter().zip(registers_used(argument)) {
            if count > 0 {
                let cursor = code.load(Type::I32, list, bank.cursor);
                let last = code.constant(Type::I32, bank.end - count * bank.step);
                fits.push((cursor, Op::LeU, last));
            }
        }
        match argument.size() {
            0 => list,
            _ if fits.is_empty() => from_stack(code),
            _ => code.either(
                &fits,
                |code| from_registers(code, argument, list),
                from_stack,
            ),
        }
    }
}

/// The address of an argument that came in registers: in the save area if it is in one piece,
/// and otherwise of a copy.
fn from_registers(code: &mut Code, argument: &Argument, list: Operand) -> Operand {
    let area = code.load(Type::I64, list, SAVE_AREA_FIELD);
    let take = |code: &mut Code, ty: Type| {
        let bank = &BANKS[usize::from(ty.is_float())];
        let cursor = code.load(Type::I32, list, bank.cursor);
        let next = code.offset(cursor, bank.step);
        code.store(list, bank.cursor, next);
        let offset = code.convert(Op::Zext, cursor, Type::I64);
        code.binary(Op::Add, area, offset)
    };
    let whole = |&(_, ty, _): &(u64, Type, Reg)| argument.size() <= code.size_of(ty);
    if let Some((_, ty, _)) = argument.registers().next().filter(whole) {
        return take(code, ty);
    }
    let copy = code.slot(16, 16);
    for (offset, ty, _) in argument.registers() {
        let address = take(code, ty);
        let piece = code.load(ty, address, 0);
        code.store(copy, offset, piece);
    }
    copy
}
