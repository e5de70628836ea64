//! Small random expressions over few values and telling constants, which meet the simplifier's
//! rules far more often than whole random programs do.

use burg_ir::{Access, Builder, Module, Node, Op, Signature, SymbolKind, Terminator, Type, Value};
use fastrand::Rng;

use crate::{check, machine, seeds};

pub const COMPARISONS: &[Op] = {
    use Op::*;
    &[Eq, Ne, Eq, Ne, Lt, Le, Gt, Ge, LtU, LeU, GtU, GeU]
};

fn telling(random: &mut Rng, ty: Type) -> u128 {
    let power = 1u128 << random.u32(..ty.bits());
    let bits = match random.u32(..12) {
        0 => 0,
        1 => 1,
        2 => power,
        3 => power - 1,
        4 => (1 << (ty.bits() - 1)) - random.u128(..2),
        5 => 255 << (8 * random.u32(..ty.bits() / 8)),
        6 => random.u128(..) >> random.u32(..128),
        7 => 8 * u128::from(random.u32(..ty.bits() / 8)),
        _ => random.u128(..12),
    };
    (if random.u32(..4) == 0 {
        bits.wrapping_neg()
    } else {
        bits
    }) & ty.mask()
}

struct Generator {
    random: Rng,
    code: Builder,
    types: Vec<Type>,
    values: Vec<Value>,
    constants: Vec<u128>,
}

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn constant(&mut self, ty: Type) -> Value {
        let bits = match self.random.choice(&self.constants) {
            Some(&used) if self.random.bool() => used,
            _ => telling(&mut self.random, ty),
        };
        self.constants.push(bits);
        self.code.constant(ty, bits)
    }

    fn resize(&mut self, value: Value, ty: Type) -> Value {
        let extension = self.pick(&[Op::Sext, Op::Zext]);
        match self.code.ty(value) {
            from if from > ty => self.code.convert(Op::Trunc, value, ty),
            from if from < ty => self.code.convert(extension, value, ty),
            _ => value,
        }
    }

    fn operand(&mut self, ty: Type, depth: u32) -> Value {
        match self.random.bool() {
            true => self.constant(ty),
            false => self.expression(ty, depth),
        }
    }

    fn test(&mut self, depth: u32) -> Value {
        let (ty, op) = (self.pick(&self.types.clone()), self.pick(COMPARISONS));
        let (a, b) = (self.expression(ty, depth), self.operand(ty, depth));
        self.code.binary(op, a, b)
    }

    /// Shifted pieces of one value, joined again.
    fn shuffle(&mut self, ty: Type) -> Value {
        let (whole, size) = (self.expression(ty, 0), u128::from(ty.bits() / 8));
        let mut joined = self.code.constant(ty, 0);
        let reversed = self.pick(&[size, size, size / 2]);
        for rank in 0..reversed {
            let to = if self.random.u32(..16) == 0 {
                rank
            } else {
                reversed - 1 - rank
            };
            let mut piece = whole;
            for (op, bits) in [(Op::Shr, 8 * rank), (Op::And, 255), (Op::Shl, 8 * to)] {
                let constant = self.code.constant(ty, bits);
                piece = self.code.binary(op, piece, constant);
            }
            joined = self.code.binary(Op::Or, joined, piece);
        }
        joined
    }

    fn expression(&mut self, ty: Type, depth: u32) -> Value {
        use Op::*;
        if depth == 0 || self.random.u32(..5) == 0 {
            let value = self.pick(&self.values.clone());
            return self.resize(value, ty);
        }
        let depth = depth - 1;
        let value = match self.random.u32(..24) {
            0..3 => {
                let other = self.pick(&self.types.clone());
                let value = self.expression(other, depth);
                self.resize(value, ty)
            }
            3 | 4 => {
                let (op, a) = (
                    self.pick(&[Neg, Neg, Not, Not, Popcount]),
                    self.expression(ty, depth),
                );
                self.code.unary(op, a)
            }
            5 | 6 => {
                let test = self.test(depth);
                self.code.convert(Zext, test, ty)
            }
            7 => {
                let (test, a, b) = (
                    self.test(depth),
                    self.operand(ty, depth),
                    self.operand(ty, depth),
                );
                self.code.select(test, a, b)
            }
            8 => self.shuffle(ty),
            9..13 => {
                let (op, a) = (
                    self.pick(&[Shl, Shl, Shr, Shr, Sar, Sar, Rol]),
                    self.expression(ty, depth),
                );
                let (count, limit) = (
                    self.operand(ty, 1),
                    self.code.constant(ty, (ty.bits() - 1).into()),
                );
                let count = self.code.binary(And, count, limit);
                self.code.binary(op, a, count)
            }
            13 | 14 => {
                let op = self.pick(&[Div, DivU, Rem, RemU]);
                let (a, b) = (self.expression(ty, depth), self.operand(ty, depth));
                self.code.binary(op, a, b)
            }
            _ => {
                let op = self.pick(&[Add, Add, Add, Sub, Sub, Mul, And, And, Or, Xor]);
                let mut args = [self.expression(ty, depth), self.operand(ty, depth)];
                self.random.shuffle(&mut args);
                let no_wrap = op <= Mul && self.random.bool();
                self.code
                    .push(Node::new(op, ty, &args).with_no_wrap(no_wrap))
            }
        };
        self.values.push(value);
        value
    }

    /// Uses the value as an address, and reads back which of a few bytes was written.
    fn through_memory(&mut self, value: Value, byte: Type) -> Value {
        let (pointer, slot) = (self.code.pointer(), self.code.add_slot(64, 1));
        let [start, middle] = [0, 32].map(|offset| self.code.slot_address(slot, offset));
        let [zero, one] = [0, 1].map(|bits| self.code.constant(byte, bits));
        let size = self.code.constant(pointer, 64);
        self.code
            .push(Node::new(Op::Fill, Type::Void, &[start, zero, size]));
        let index = self.resize(value, pointer);
        let address = self.code.binary(Op::Add, middle, index);
        self.code.store(address, one, Access::aligned(1));
        let probe = self.code.slot_address(slot, self.random.i64(30..36));
        self.code.load(byte, probe, Access::aligned(1))
    }
}

#[test]
fn rules_keep_the_result() {
    let (mut tried, mut defined) = (0, 0);
    for seed in seeds(6000) {
        let (layout, options) = machine(seed);
        let mut random = Rng::with_seed(seed);
        let usable = Type::INTS.iter().copied().filter(|&ty| ty >= layout.byte);
        let types = random.choose_multiple(usable, 2);
        let params = [types[0], types[1], types[0]];
        let (mut module, ty) = (Module::new(layout.clone()), types[random.usize(..2)]);
        let symbol = module.declare("f", SymbolKind::Function);
        let code = module.build(
            symbol,
            Signature::new(params.map(Into::into).into(), Some(ty.into())),
        );
        let mut generator = Generator {
            values: (0..random.usize(1..=3))
                .map(|index| code.param(index))
                .collect(),
            constants: vec![],
            random,
            code,
            types,
        };
        for _ in 0..generator.random.u32(..3) {
            let test = generator.test(1);
            let [early, rest] = [(); 2].map(|_| generator.code.add_block());
            let mut targets = [early, rest];
            generator.random.shuffle(&mut targets);
            generator
                .code
                .terminate(Terminator::branch(test, targets[0], targets[1]));
            let mark = generator.code.constant(ty, 77);
            generator.code[early].terminator = Terminator::ret(Some(mark));
            generator.code.switch_to(rest);
        }
        let depth = generator.random.u32(2..5);
        let mut value = generator.expression(ty, depth);
        let in_memory = seed % 5 == 0;
        if in_memory {
            let byte = generator.through_memory(value, layout.byte);
            value = generator.resize(byte, ty);
        }
        generator.code.terminate(Terminator::ret(Some(value)));
        let Generator {
            mut random,
            code,
            constants,
            ..
        } = generator;
        module.functions.push(code.finish());
        let mut input = |ty: Type| match random.choice(&constants) {
            Some(near) if random.bool() => {
                near.wrapping_add(random.i128(-1..=1) as u128) & ty.mask()
            }
            _ => telling(&mut random, ty),
        };
        let inputs: Vec<Vec<u128>> = (0..16).map(|_| params.map(&mut input).into()).collect();
        if !in_memory {
            tried += inputs.len();
        }
        defined += check(&module, &options, "f", &inputs, seed);
    }
    assert!(
        defined > tried / 2,
        "only {defined} of {tried} runs had a meaning"
    );
}
