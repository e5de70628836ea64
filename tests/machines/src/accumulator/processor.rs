//! What each instruction does.

use crate::simulator::{Computer, Operand, Processor};

const A: Operand = Operand::Register(0);
const SP: Operand = Operand::Register(1);
const TOP: Operand = Operand::Direct(0, Some(1));

/// How the last comparison came out.
#[derive(Default)]
pub struct Flags {
    equal: bool,
    less: bool,
    lower: bool,
}

#[rustfmt::skip]
pub static PROCESSOR: Processor<Flags> = Processor {
    registers: &["a", "sp", "fp"],
    instructions: &[
        ("mov",  2, |c, [d, r]| c.set_word(d, c.word(r))),
        ("ld",   2, |c, [d, x]| c.set_word(d, c.word(x))),
        ("st",   2, |c, [r, x]| c.set_word(x, c.word(r))),
        ("lea",  2, |c, [d, x]| c.set_word(d, c.address(x))),
        ("ldb",  1, |c, [x, _]| c.set_word(A, c.byte(x))),
        ("stb",  1, |c, [x, _]| c.set_byte(x, c.word(A))),
        ("add",  1, |c, [x, _]| accumulate(c, x, u16::wrapping_add)),
        ("sub",  1, |c, [x, _]| accumulate(c, x, u16::wrapping_sub)),
        ("and",  1, |c, [x, _]| accumulate(c, x, |a, b| a & b)),
        ("or",   1, |c, [x, _]| accumulate(c, x, |a, b| a | b)),
        ("xor",  1, |c, [x, _]| accumulate(c, x, |a, b| a ^ b)),
        ("shl",  1, |c, [x, _]| accumulate(c, x, |a, b| a << (b % 16))),
        ("shr",  1, |c, [x, _]| accumulate(c, x, |a, b| a >> (b % 16))),
        ("sar",  1, |c, [x, _]| accumulate(c, x, |a, b| (a.cast_signed() >> (b % 16)).cast_unsigned())),
        ("inc",  1, |c, [x, _]| c.set_word(x, c.word(x).wrapping_add(1))),
        ("cmp",  1, |c, [x, _]| compare(c, x)),
        ("beq",  1, |c, [x, _]| c.jump_if(c.own.equal, x)),
        ("bne",  1, |c, [x, _]| c.jump_if(!c.own.equal, x)),
        ("blt",  1, |c, [x, _]| c.jump_if(c.own.less, x)),
        ("bge",  1, |c, [x, _]| c.jump_if(!c.own.less, x)),
        ("blo",  1, |c, [x, _]| c.jump_if(c.own.lower, x)),
        ("bhs",  1, |c, [x, _]| c.jump_if(!c.own.lower, x)),
        ("jmp",  1, |c, [x, _]| c.jump_if(true, x)),
        ("call", 1, |c, [x, _]| call(c, x)),
        ("ret",  0, |c, _| leave(c)),
        ("out",  0, |c, _| c.print(c.word(A))),
        ("halt", 0, |c, _| c.halt(c.word(A))),
        ("trap", 0, |c, _| c.fault("a trap")),
    ],
};

fn accumulate(c: &mut Computer<Flags>, x: Operand, operation: impl Fn(u16, u16) -> u16) {
    c.set_word(A, operation(c.word(A), c.word(x)));
}

fn compare(c: &mut Computer<Flags>, x: Operand) {
    let (a, b) = (c.word(A), c.word(x));
    c.own = Flags {
        equal: a == b,
        less: a.cast_signed() < b.cast_signed(),
        lower: a < b,
    };
}

fn call(c: &mut Computer<Flags>, x: Operand) {
    let target = c.address(x);
    c.set_word(SP, c.word(SP).wrapping_sub(2));
    c.set_word(TOP, c.pc);
    c.pc = target;
}

fn leave(c: &mut Computer<Flags>) {
    c.pc = c.word(TOP);
    c.set_word(SP, c.word(SP).wrapping_add(2));
}
