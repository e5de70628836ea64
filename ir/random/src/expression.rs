//! Random expressions. Operands are first forced into the range where their operator is defined,
//! and every float stays below 2^20 in magnitude.

use crate::Generator;
use burg_ir::float::Float;
use burg_ir::{FloatFormat, Node, Op, Type, Value};

/// The logarithm of the bound on floats.
const FLOAT_BITS: i32 = 20;

impl Generator<'_> {
    pub(crate) fn with_constant(&mut self, op: Op, a: Value, constant: i64) -> Value {
        let ty = self.code.ty(a);
        let b = self.code.int(ty, constant);
        self.code.binary(op, a, b)
    }

    /// An integer as another type, extended with zeros.
    pub(crate) fn resize(&mut self, value: Value, to: Type) -> Value {
        match self.code.ty(value) {
            from if from < to => self.code.convert(Op::Zext, value, to),
            from if from > to => self.code.convert(Op::Trunc, value, to),
            _ => value,
        }
    }

    fn format(&self, ty: Type) -> FloatFormat {
        self.layout.float_format(ty).expect("a float type")
    }

    fn power_of_two(&mut self, ty: Type, exponent: i32) -> Value {
        let power = Float::from_unsigned(self.format(ty), 1)
            .value
            .scale(exponent);
        self.code.constant(ty, power.bits())
    }

    fn scaled(&mut self, value: Value, exponent: i32) -> Value {
        let factor = self.power_of_two(self.code.ty(value), exponent);
        self.code.binary(Op::Mul, value, factor)
    }

    /// The bits of a constant, most often one at an edge of some immediate field.
    pub(crate) fn bits(&mut self, ty: Type) -> u128 {
        if ty.is_float() {
            let (number, exponent) = match self.random.bool() {
                true => (self.random.i128(-8..=8), self.random.i32(-2..=0)),
                false => (
                    self.random.i64(..).into(),
                    self.random.i32(-70..FLOAT_BITS - 64),
                ),
            };
            return Float::from_signed(self.format(ty), number)
                .value
                .scale(exponent)
                .bits();
        }
        let power = 1u128 << self.random.u32(..ty.bits());
        let magnitude = match self.random.u8(..7) {
            0 | 1 => self.random.u128(..10),
            2 => power,
            3 => power - 1,
            4 => power + 1,
            5 => self.random.u128(..power),
            _ => self.random.u128(..),
        };
        ty.mask()
            & if self.one_in(3) {
                magnitude.wrapping_neg()
            } else {
                magnitude
            }
    }

    pub(crate) fn constant(&mut self, ty: Type) -> Value {
        let bits = self.bits(ty);
        self.code.constant(ty, bits)
    }

    /// An expression of any depth that the options allow.
    pub(crate) fn value(&mut self, ty: Type) -> Value {
        let depth = self.random.u32(..=self.options.depth);
        self.expression(ty, depth)
    }

    fn leaf(&mut self, ty: Type) -> Value {
        let variables = self
            .variables
            .iter()
            .filter(|&&value| self.code.ty(value) == ty);
        let variable = self.random.choice(variables.copied().collect::<Vec<_>>());
        match (self.random.u8(..8), variable) {
            (0..5, Some(variable)) => variable,
            (0..7, _) => self.load(ty).unwrap_or_else(|| self.constant(ty)),
            _ => self.constant(ty),
        }
    }

    pub(crate) fn expression(&mut self, ty: Type, depth: u32) -> Value {
        let Some(below) = depth.checked_sub(1) else {
            return self.leaf(ty);
        };
        match self.random.u8(..16) {
            0 => self.leaf(ty),
            1 => {
                let condition = self.condition(below);
                let (then, otherwise) = (self.operand(ty, below), self.operand(ty, below));
                self.code.select(condition, then, otherwise)
            }
            2..5 => self.conversion(ty, below),
            5 if ty.is_int() => {
                let condition = self.condition(below);
                self.code.convert(Op::Zext, condition, ty)
            }
            _ => {
                let a = self.expression(ty, below);
                self.combine(a, below)
            }
        }
    }

    /// A second operand, which is often a constant.
    fn operand(&mut self, ty: Type, depth: u32) -> Value {
        match self.one_in(3) {
            true => self.constant(ty),
            false => self.expression(ty, depth),
        }
    }

    /// Some operator applied to the value.
    pub(crate) fn combine(&mut self, a: Value, depth: u32) -> Value {
        match self.code.ty(a) {
            ty if ty.is_int() => self.integer_operator(ty, a, depth),
            ty => self.float_operator(ty, a, depth),
        }
    }

    fn integer_operator(&mut self, ty: Type, a: Value, depth: u32) -> Value {
        use Op::*;
        let op = match self.random.bool() {
            true => self.pick(&[Add, Add, Sub, Mul, And, Or, Xor, Shl, Shr, Sar]),
            false => self.pick(&[
                Add, Sub, Xor, Div, DivU, Rem, RemU, MulHi, MulHiU, Rol, Neg, Not, Clz, Ctz,
                Popcount, Bswap,
            ]),
        };
        if op.shape().arity() == 1 {
            let bit = 1 << self.random.u32(..ty.bits().min(63));
            let a = if matches!(op, Clz | Ctz) {
                self.with_constant(Or, a, bit)
            } else {
                a
            };
            return self.code.unary(op, a);
        }
        let b = self.operand(ty, depth);
        let b = match (op, self.code[b].as_const()) {
            (Shl | Shr | Sar, Some(count)) => self.code.constant(ty, count % u128::from(ty.bits())),
            (Shl | Shr | Sar, None) => self.with_constant(And, b, i64::from(ty.bits()) - 1),
            (Div | DivU | Rem | RemU, constant)
                if constant.is_none_or(|bits| bits == 0 || bits == ty.mask()) =>
            {
                let next = self.with_constant(Add, b, 1);
                let is_safe = self.with_constant(GtU, next, 1);
                let other = self.code.int(ty, 7);
                self.code.select(is_safe, b, other)
            }
            (Add | Sub | Mul, _) if self.one_in(6) => {
                let half = ty.bits() / 2;
                let args = [a, b].map(|value| self.with_constant(Sar, value, half.into()));
                return self.code.push(Node::new(op, ty, &args).with_no_wrap(true));
            }
            _ => b,
        };
        self.code.binary(op, a, b)
    }

    fn float_operator(&mut self, ty: Type, a: Value, depth: u32) -> Value {
        let op = self.pick(&[
            Op::Add,
            Op::Sub,
            Op::Mul,
            Op::Div,
            Op::Neg,
            Op::Abs,
            Op::Sqrt,
        ]);
        if op == Op::Sqrt {
            let size = self.code.unary(Op::Abs, a);
            return self.code.unary(op, size);
        }
        if op.shape().arity() == 1 {
            return self.code.unary(op, a);
        }
        let mut b = self.operand(ty, depth);
        if op == Op::Div {
            let (size, least) = (self.code.unary(Op::Abs, b), self.power_of_two(ty, -2));
            b = self.code.binary(Op::Add, size, least);
        }
        let result = self.code.binary(op, a, b);
        self.bounded(result)
    }

    fn bounded(&mut self, value: Value) -> Value {
        let ty = self.code.ty(value);
        let (size, bound) = (
            self.code.unary(Op::Abs, value),
            self.power_of_two(ty, FLOAT_BITS),
        );
        let is_small = self.code.binary(Op::Lt, size, bound);
        let other = self.constant(ty);
        self.code.select(is_small, value, other)
    }

    fn conversion(&mut self, to: Type, depth: u32) -> Value {
        let from = self.any_type();
        let (value, signed) = (self.expression(from, depth), self.random.bool());
        match (from.is_int(), to.is_int()) {
            _ if from == to => value,
            (true, true) if from < to && signed => self.code.convert(Op::Sext, value, to),
            (true, true) => self.resize(value, to),
            (true, false) => {
                let float =
                    self.code
                        .convert(if signed { Op::ToFloat } else { Op::ToFloatU }, value, to);
                let scaled = self.scaled(float, FLOAT_BITS - 1 - from.bits() as i32);
                // The widest integers can round to infinity.
                if from == Type::I128 {
                    self.bounded(scaled)
                } else {
                    scaled
                }
            }
            (false, true) if from.bits() == to.bits() && self.one_in(3) => {
                self.code.convert(Op::Bitcast, value, to)
            }
            (false, true) => {
                let value = if signed {
                    value
                } else {
                    self.code.unary(Op::Abs, value)
                };
                let wide = self.scaled(value, to.bits() as i32 - i32::from(signed) - FLOAT_BITS);
                self.code
                    .convert(if signed { Op::ToInt } else { Op::ToIntU }, wide, to)
            }
            (false, false) => {
                let cast = self.code.convert(Op::FloatCast, value, to);
                self.bounded(cast)
            }
        }
    }

    pub(crate) fn condition(&mut self, depth: u32) -> Value {
        use Op::*;
        let ty = self.any_type();
        let (a, mut b) = (self.expression(ty, depth), self.operand(ty, depth));
        if self.one_in(5) {
            b = self.code.constant(ty, 0);
        }
        let nan = self
            .layout
            .float_format(ty)
            .and_then(|format| Float::nan(format, 0));
        if let Some(nan) = nan.filter(|_| self.one_in(4)) {
            let (condition, nan) = (self.condition(0), self.code.constant(ty, nan.bits()));
            b = self.code.select(condition, nan, b);
        }
        let operators = [Eq, Ne, Lt, Le, Gt, Ge, LtU, LeU, GtU, GeU];
        let op = self.pick(&operators[..if ty.is_int() { 10 } else { 6 }]);
        self.code.binary(op, a, b)
    }
}
