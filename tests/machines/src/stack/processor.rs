//! What each instruction does.

use crate::simulator::{Computer, Operand, Processor};

#[derive(Default)]
pub struct Stacks {
    operands: Vec<u16>,
    returns: Vec<u16>,
}

#[rustfmt::skip]
pub static PROCESSOR: Processor<Stacks> = Processor {
    registers: &["sp", "fp"],
    instructions: &[
        ("ld",     1, |c, [x, _]| push(c, c.word(x))),
        ("lea",    1, |c, [x, _]| push(c, c.address(x))),
        ("st",     1, |c, [x, _]| { let [v] = pop(c); c.set_word(x, v) }),
        ("fetch",  0, |c, _| { let [p] = pop(c); push(c, c.word(at(p))) }),
        ("cfetch", 0, |c, _| { let [p] = pop(c); push(c, c.byte(at(p))) }),
        ("store",  0, |c, _| { let [v, p] = pop(c); c.set_word(at(p), v) }),
        ("cstore", 0, |c, _| { let [v, p] = pop(c); c.set_byte(at(p), v) }),
        ("add",    0, |c, _| combine(c, u16::wrapping_add)),
        ("sub",    0, |c, _| combine(c, u16::wrapping_sub)),
        ("mul",    0, |c, _| combine(c, u16::wrapping_mul)),
        ("and",    0, |c, _| combine(c, |a, b| a & b)),
        ("or",     0, |c, _| combine(c, |a, b| a | b)),
        ("xor",    0, |c, _| combine(c, |a, b| a ^ b)),
        ("shl",    0, |c, _| combine(c, |a, b| a << (b % 16))),
        ("shr",    0, |c, _| combine(c, |a, b| a >> (b % 16))),
        ("sar",    0, |c, _| combine(c, |a, b| (a.cast_signed() >> (b % 16)).cast_unsigned())),
        ("eq",     0, |c, _| combine(c, |a, b| (a == b).into())),
        ("lt",     0, |c, _| combine(c, |a, b| (a.cast_signed() < b.cast_signed()).into())),
        ("ltu",    0, |c, _| combine(c, |a, b| (a < b).into())),
        ("bz",     1, |c, [x, _]| { let [v] = pop(c); c.jump_if(v == 0, x) }),
        ("bnz",    1, |c, [x, _]| { let [v] = pop(c); c.jump_if(v != 0, x) }),
        ("jmp",    1, |c, [x, _]| c.jump_if(true, x)),
        ("goto",   0, |c, _| [c.pc] = pop(c)),
        ("call",   0, |c, _| { c.own.returns.push(c.pc); [c.pc] = pop(c) }),
        ("ret",    0, |c, _| c.pc = c.own.returns.pop().unwrap_or(0)),
        ("rpop",   0, |c, _| { let p = c.own.returns.pop(); push(c, p.unwrap_or(0)) }),
        ("rdepth", 0, |c, _| push(c, c.own.returns.len() as u16)),
        ("rcut",   0, |c, _| { let [n] = pop(c); c.own.returns.truncate(n.into()) }),
        ("out",    0, |c, _| { let [v] = pop(c); c.print(v) }),
        ("halt",   0, |c, _| { let [v] = pop(c); c.halt(v) }),
        ("trap",   0, |c, _| c.fault("a trap")),
    ],
};

fn at(address: u16) -> Operand {
    Operand::Direct(address, None)
}

fn push(c: &mut Computer<Stacks>, value: u16) {
    c.own.operands.push(value);
}

/// The topmost operands, in the order in which they were pushed.
fn pop<const N: usize>(c: &mut Computer<Stacks>) -> [u16; N] {
    let Some((rest, &top)) = c.own.operands.split_last_chunk() else {
        c.fault("too few operands");
        return [0; N];
    };
    c.own.operands.truncate(rest.len());
    top
}

fn combine(c: &mut Computer<Stacks>, operation: impl Fn(u16, u16) -> u16) {
    let [a, b] = pop(c);
    push(c, operation(a, b));
}
