//! What each instruction does.

use std::cmp::Ordering;

use crate::simulator::{Computer, Operand, Processor};

const A: Operand = Operand::Register(0);
const B: Operand = Operand::Register(1);
const S: Operand = Operand::Register(6);
const TOP: Operand = Operand::Direct(0, Some(6));

/// How the last comparison came out, with and without signs, and the last bit that was shifted out.
#[derive(Default)]
pub struct Flags {
    signed: Option<Ordering>,
    unsigned: Option<Ordering>,
    carry: u16,
}

type Cpu = Computer<Flags>;

#[rustfmt::skip]
pub static PROCESSOR: Processor<Flags> = Processor {
    registers: &["a", "b", "d", "x", "y", "u", "s"],
    instructions: &[
        ("tfr",  2, |c, [d, r]| set(c, d, get(c, r))),
        ("ld",   2, |c, [d, v]| set(c, d, c.word(v))),
        ("st",   2, |c, [r, v]| c.set_word(v, get(c, r))),
        ("ldb",  2, |c, [d, v]| set(c, d, c.byte(v))),
        ("stb",  2, |c, [r, v]| c.set_byte(v, get(c, r))),
        ("lea",  2, |c, [d, v]| set(c, d, c.address(v))),
        ("add",  2, |c, [d, v]| set(c, d, get(c, d).wrapping_add(c.word(v)))),
        ("sub",  2, |c, [d, v]| set(c, d, get(c, d).wrapping_sub(c.word(v)))),
        ("addb", 2, |c, [d, v]| set(c, d, get(c, d).wrapping_add(c.byte(v)))),
        ("subb", 2, |c, [d, v]| set(c, d, get(c, d).wrapping_sub(c.byte(v)))),
        ("andb", 2, |c, [d, v]| set(c, d, get(c, d) & c.byte(v))),
        ("orb",  2, |c, [d, v]| set(c, d, get(c, d) | c.byte(v))),
        ("eorb", 2, |c, [d, v]| set(c, d, get(c, d) ^ c.byte(v))),
        ("lsr",  1, |c, [d, _]| rotate(c, d, 0)),
        ("ror",  1, |c, [d, _]| rotate(c, d, c.own.carry)),
        ("cmp",  2, |c, [r, v]| compare(c, get(c, r), c.word(v))),
        ("cmpb", 2, |c, [r, v]| compare(c, get(c, r) << 8, c.byte(v) << 8)),
        ("beq",  1, |c, [v, _]| c.jump_if(c.own.signed.is_some_and(Ordering::is_eq), v)),
        ("bne",  1, |c, [v, _]| c.jump_if(c.own.signed.is_some_and(Ordering::is_ne), v)),
        ("blt",  1, |c, [v, _]| c.jump_if(c.own.signed.is_some_and(Ordering::is_lt), v)),
        ("bge",  1, |c, [v, _]| c.jump_if(c.own.signed.is_some_and(Ordering::is_ge), v)),
        ("blo",  1, |c, [v, _]| c.jump_if(c.own.unsigned.is_some_and(Ordering::is_lt), v)),
        ("bhs",  1, |c, [v, _]| c.jump_if(c.own.unsigned.is_some_and(Ordering::is_ge), v)),
        ("jmp",  1, |c, [v, _]| c.jump_if(true, v)),
        ("jsr",  1, |c, [v, _]| call(c, v)),
        ("rts",  0, |c, _| leave(c)),
        ("out",  0, |c, _| c.print(c.word(B))),
        ("halt", 0, |c, _| c.halt(c.word(B))),
        ("trap", 0, |c, _| c.fault("a trap")),
    ],
};

fn get(c: &Cpu, register: Operand) -> u16 {
    match register {
        Operand::Register(2) => c.word(A) << 8 | c.word(B),
        _ => c.word(register),
    }
}

fn set(c: &mut Cpu, register: Operand, value: u16) {
    match register {
        Operand::Register(0 | 1) => c.set_word(register, value & 0xff),
        Operand::Register(2) => {
            c.set_word(A, value >> 8);
            c.set_word(B, value & 0xff);
        }
        _ => c.set_word(register, value),
    }
}

fn rotate(c: &mut Cpu, register: Operand, incoming: u16) {
    let value = get(c, register);
    c.own.carry = value & 1;
    set(c, register, incoming << 7 | value >> 1);
}

fn compare(c: &mut Cpu, left: u16, right: u16) {
    c.own.signed = Some(left.cast_signed().cmp(&right.cast_signed()));
    c.own.unsigned = Some(left.cmp(&right));
}

fn call(c: &mut Cpu, operand: Operand) {
    let target = c.address(operand);
    c.set_word(S, c.word(S).wrapping_sub(2));
    c.set_word(TOP, c.pc);
    c.pc = target;
}

fn leave(c: &mut Cpu) {
    c.pc = c.word(TOP);
    c.set_word(S, c.word(S).wrapping_add(2));
}
