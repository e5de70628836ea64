//! Operators and conversions on real and complex values.

use burg_ir::id::Id;
use burg_ir::{self as ir, Endian, Node, Op, SymbolKind, Value};

use super::expression::Operand;
use super::function::FunctionLowering;
use crate::constant::Folding;
use crate::tree::{BinaryOp, Relation, UnaryOp};
use crate::types::{IntKind, Kind, Type};

impl FunctionLowering<'_, '_> {
    /// Changes the width of an integer.
    pub fn resize(&mut self, value: Value, to: ir::Type, signed: bool) -> Value {
        let from = self.builder.ty(value);
        match self.builder[value].as_const() {
            _ if from == to => value,
            Some(bits) => self.builder.constant(
                to,
                if signed {
                    from.signed(bits) as u128
                } else {
                    bits
                },
            ),
            None if from > to => self.builder.convert(Op::Trunc, value, to),
            None => self
                .builder
                .convert(if signed { Op::Sext } else { Op::Zext }, value, to),
        }
    }

    /// Whether the rounding mode may change in this function, and the exception flags be tested.
    pub fn has_strict_floats(&self) -> bool {
        self.folding == Folding::IfExact
    }

    /// Marks each operation of the finished function that can round or raise an exception.
    pub fn make_floats_strict(&mut self) {
        for value in (0..self.builder.value_count()).map(Value::new) {
            let node = self.builder[value];
            if let Some(&operand) = node.args().first()
                && node.op().uses_float_environment(self.builder.ty(operand))
            {
                self.builder.replace(value, node.with_strict(true));
            }
        }
    }

    fn zero_like(&mut self, value: Value) -> Value {
        let ty = self.builder.ty(value);
        self.builder.constant(ty, 0)
    }

    pub fn convert(&mut self, operand: Operand, from: Type, to: Type) -> Operand {
        let part = self.types.real_part(from);
        match (operand, self.types.kind(to)) {
            (_, Kind::Void) => {
                // Even a discarded volatile aggregate is read.
                if matches!(operand, Operand::Memory(place) if place.volatile) {
                    self.copy_of(operand, from);
                }
                Operand::Void
            }
            (Operand::Void | Operand::Memory(_), _) => operand,
            _ if self.types.is_bool(to) && !self.types.is_bool(from) => {
                let holds = self.against_zero(Relation::Ne, operand, from);
                self.truth_value(holds, to)
            }
            (Operand::Complex(real, imaginary), Kind::Complex(to)) => Operand::Complex(
                self.convert_real(real, part, to),
                self.convert_real(imaginary, part, to),
            ),
            (Operand::Scalar(real), Kind::Complex(to)) => {
                let real = self.convert_real(real, from, to);
                Operand::Complex(real, self.zero_like(real))
            }
            (Operand::Scalar(real) | Operand::Complex(real, _), _) => {
                Operand::Scalar(self.convert_real(real, part, to))
            }
        }
    }

    fn convert_real(&mut self, value: Value, from: Type, to: Type) -> Value {
        let types = self.types;
        let (source, target, int) = (
            types.machine(from),
            types.machine(to),
            types.machine(Type::INT),
        );
        match (source.is_float(), target.is_float()) {
            _ if source == target => value,
            // As in GCC, a pointer widens by its sign.
            (false, false) => self.resize(
                value,
                target,
                types.is_signed(from) || types.is_pointer_like(from),
            ),
            (true, true) => self.builder.convert(Op::FloatCast, value, target),
            (false, true) => {
                let wide = self.resize(value, source.max(int), types.is_signed(from));
                self.builder.convert(
                    if types.is_signed(from) || source < int {
                        Op::ToFloat
                    } else {
                        Op::ToFloatU
                    },
                    wide,
                    target,
                )
            }
            (true, false) => {
                let op = if types.is_signed(to) || target < int {
                    Op::ToInt
                } else {
                    Op::ToIntU
                };
                let wide = self.builder.convert(op, value, target.max(int));
                self.resize(wide, target, false)
            }
        }
    }

    /// The same bits as another type of the same size.
    pub fn reinterpret(&mut self, operand: Operand, from: Type, to: Type) -> Operand {
        if let Operand::Scalar(value) = operand
            && self.is_value(to)
            && self.types.machine(from).bits() == self.types.machine(to).bits()
        {
            let to = self.types.machine(to);
            return Operand::Scalar(if self.builder.ty(value) == to {
                value
            } else {
                self.builder.convert(Op::Bitcast, value, to)
            });
        }
        let place = self.in_memory(operand, from);
        self.read(place.punned(), to)
    }

    /// Appends an operator on C's type `ty`, whose overflow is undefined if it is signed and promoted.
    fn checked(&mut self, op: Op, ty: Type, operands: &[Value]) -> Value {
        let is_promoted = self
            .types
            .int_kind(ty)
            .is_some_and(|kind| kind.rank() >= IntKind::Int.rank());
        let no_wrap = is_promoted && self.types.is_signed(ty) && !self.wrapv;
        self.builder
            .push(Node::new(op, self.types.machine(ty), operands).with_no_wrap(no_wrap))
    }

    pub fn unary(&mut self, op: UnaryOp, ty: Type, operand: Operand) -> Operand {
        Operand::Scalar(match (op, operand) {
            (UnaryOp::Not, _) => {
                let holds = self.against_zero(Relation::Eq, operand, ty);
                return self.truth_value(holds, Type::INT);
            }
            (_, Operand::Complex(real, imaginary)) => {
                let real = if op == UnaryOp::Negate {
                    self.builder.unary(Op::Neg, real)
                } else {
                    real
                };
                return Operand::Complex(real, self.builder.unary(Op::Neg, imaginary));
            }
            (UnaryOp::Negate, _) => self.checked(Op::Neg, ty, &[operand.scalar()]),
            (UnaryOp::Abs, Operand::Scalar(value)) if self.types.is_integer(ty) => {
                let (negative, negated) = (
                    self.with_constant(Op::Lt, value, 0),
                    self.builder.unary(Op::Neg, value),
                );
                self.builder.select(negative, negated, value)
            }
            (UnaryOp::Abs, _) => self.builder.unary(Op::Abs, operand.scalar()),
            (UnaryOp::Complement, _) => self.builder.unary(Op::Not, operand.scalar()),
            (UnaryOp::LeadingZeros, _) => self.builder.unary(Op::Clz, operand.scalar()),
            (UnaryOp::TrailingZeros, _) => self.builder.unary(Op::Ctz, operand.scalar()),
            (UnaryOp::CountOnes, _) => self.builder.unary(Op::Popcount, operand.scalar()),
            (UnaryOp::SwapBytes, _) => self.builder.unary(Op::Bswap, operand.scalar()),
        })
    }

    pub fn binary(&mut self, op: BinaryOp, ty: Type, left: Operand, right: Operand) -> Operand {
        match (left, right) {
            (Operand::Scalar(a), Operand::Scalar(b)) => {
                Operand::Scalar(self.real_binary(op, ty, a, b))
            }
            _ => self.complex_binary(op, ty, left, right),
        }
    }

    fn real_binary(&mut self, op: BinaryOp, ty: Type, a: Value, mut b: Value) -> Value {
        let signed = self.types.is_signed(ty) || self.types.is_float(ty);
        let by_sign = |if_signed, otherwise| if signed { if_signed } else { otherwise };
        if matches!(op, BinaryOp::Shl | BinaryOp::Shr) {
            b = self.resize(b, self.types.machine(ty), false);
        }
        let op = match op {
            BinaryOp::Add => return self.checked(Op::Add, ty, &[a, b]),
            BinaryOp::Sub => return self.checked(Op::Sub, ty, &[a, b]),
            BinaryOp::Mul => return self.checked(Op::Mul, ty, &[a, b]),
            BinaryOp::ExactDiv => return self.exact_quotient(a, b),
            BinaryOp::Div => by_sign(Op::Div, Op::DivU),
            BinaryOp::Rem => by_sign(Op::Rem, Op::RemU),
            // GCC defines a left shift of a signed number by its bits, so it may wrap.
            BinaryOp::Shl => Op::Shl,
            BinaryOp::Shr => by_sign(Op::Sar, Op::Shr),
            BinaryOp::And => Op::And,
            BinaryOp::Or => Op::Or,
            BinaryOp::Xor => Op::Xor,
            BinaryOp::MulHigh => Op::MulHiU,
        };
        self.builder.binary(op, a, b)
    }

    /// With no remainder, a constant divides by a shift and a product with its odd part's inverse.
    fn exact_quotient(&mut self, dividend: Value, divisor: Value) -> Value {
        let Some(divisor) = self.builder[divisor].as_const().filter(|&it| it > 0) else {
            return self.builder.binary(Op::Div, dividend, divisor);
        };
        let (twos, odd) = (
            divisor.trailing_zeros(),
            divisor >> divisor.trailing_zeros(),
        );
        let shifted = if twos == 0 {
            dividend
        } else {
            self.with_constant(Op::Sar, dividend, twos.into())
        };
        // An odd number is its own inverse modulo 8, and each Newton step doubles the good bits.
        let inverse = (0..6).fold(odd, |it, _| {
            it.wrapping_mul(2u128.wrapping_sub(odd.wrapping_mul(it)))
        });
        if odd == 1 {
            shifted
        } else {
            self.with_constant(Op::Mul, shifted, inverse)
        }
    }

    /// A real operand has no imaginary part at all, which keeps signed zeros and infinities (C17 G.5).
    fn complex_binary(&mut self, op: BinaryOp, ty: Type, left: Operand, right: Operand) -> Operand {
        use BinaryOp::{Add, Div, Mul, Sub};
        let part = self.types.real_part(ty);
        let split = |operand| match operand {
            Operand::Complex(real, imaginary) => (real, Some(imaginary)),
            _ => (operand.scalar(), None),
        };
        let ((a, b), (c, d)) = (split(left), split(right));
        let imaginary = match (op, b, d) {
            (Add | Sub, Some(b), Some(d)) => self.real_binary(op, part, b, d),
            (Add | Sub, Some(b), None) | (Add, None, Some(b)) => b,
            (Sub, None, Some(d)) => self.builder.unary(Op::Neg, d),
            (Mul | Div, Some(b), None) => self.real_binary(op, part, b, c),
            (Mul, None, Some(d)) => self.real_binary(op, part, a, d),
            _ => {
                let zero = self.zero_like(a);
                let parts = [a, b.unwrap_or(zero), c, d.unwrap_or(zero)];
                return if self.types.is_float(part) {
                    self.complex_by_runtime(op, ty, parts)
                } else {
                    self.gaussian(op, part, parts)
                };
            }
        };
        Operand::Complex(self.real_binary(op, part, a, c), imaginary)
    }

    fn complex_by_runtime(&mut self, op: BinaryOp, ty: Type, parts: [Value; 4]) -> Operand {
        let part = self.types.real_part(ty);
        let precision = match self.types.machine(part) {
            ir::Type::F32 => 's',
            ir::Type::F64 => 'd',
            ir::Type::F80 => 'x',
            _ => 't',
        };
        let name = format!(
            "__{}{precision}c3",
            if op == BinaryOp::Mul { "mul" } else { "div" }
        );
        self.call_runtime(&name, &parts.map(|value| (value, part)), ty)
    }

    pub fn call_runtime(
        &mut self,
        name: &str,
        arguments: &[(Value, Type)],
        result: Type,
    ) -> Operand {
        let symbol = self.outer.module.declare(name, SymbolKind::Function);
        let signature = self
            .outer
            .signature(arguments.iter().map(|it| it.1), result, None);
        let callee = self.builder.symbol_address(symbol, 0);
        let values = std::iter::once(callee)
            .chain(arguments.iter().map(|it| it.0))
            .collect();
        self.call_site(Op::Call, signature.into(), values, result, None)
    }

    /// The product or quotient of complex integers.
    fn gaussian(&mut self, op: BinaryOp, part: Type, [a, b, c, d]: [Value; 4]) -> Operand {
        let mut combine = |op, [w, x, y, z]: [Value; 4]| {
            let (first, second) = (
                self.builder.binary(Op::Mul, w, x),
                self.builder.binary(Op::Mul, y, z),
            );
            self.builder.binary(op, first, second)
        };
        if op == BinaryOp::Mul {
            return Operand::Complex(
                combine(Op::Sub, [a, c, b, d]),
                combine(Op::Add, [b, c, a, d]),
            );
        }
        let (real, imaginary, norm) = (
            combine(Op::Add, [a, c, b, d]),
            combine(Op::Sub, [b, c, a, d]),
            combine(Op::Add, [c, c, d, d]),
        );
        Operand::Complex(
            self.real_binary(op, part, real, norm),
            self.real_binary(op, part, imaginary, norm),
        )
    }

    /// Gives a `bool`.
    pub fn compare(
        &mut self,
        relation: Relation,
        ty: Type,
        left: Operand,
        right: Operand,
    ) -> Value {
        if let (Operand::Complex(a, b), Operand::Complex(c, d)) = (left, right) {
            let [real, imaginary] = [(a, c), (b, d)].map(|(x, y)| {
                let differs = self.builder.binary(Op::Ne, x, y);
                self.truth_value(differs, Type::INT).scalar()
            });
            let either = self.builder.binary(Op::Or, real, imaginary);
            return self.against_zero(relation, Operand::Scalar(either), Type::INT);
        }
        let (signed, unsigned) = match relation {
            Relation::Eq => (Op::Eq, Op::Eq),
            Relation::Ne => (Op::Ne, Op::Ne),
            Relation::Lt => (Op::Lt, Op::LtU),
            Relation::Le => (Op::Le, Op::LeU),
            Relation::Gt => (Op::Gt, Op::GtU),
            Relation::Ge => (Op::Ge, Op::GeU),
        };
        let op = if self.types.is_signed(ty) || self.types.is_float(ty) {
            signed
        } else {
            unsigned
        };
        self.builder.binary(op, left.scalar(), right.scalar())
    }

    pub fn against_zero(&mut self, relation: Relation, operand: Operand, ty: Type) -> Value {
        let zero = self
            .builder
            .constant(self.types.machine(self.types.real_part(ty)), 0);
        let zero = if self.types.is_complex(ty) {
            Operand::Complex(zero, zero)
        } else {
            Operand::Scalar(zero)
        };
        self.compare(relation, ty, operand, zero)
    }

    /// Whether a float has its sign bit set, as a `bool`.
    pub fn sign_bit(&mut self, value: Value, ty: Type) -> Value {
        let (layout, machine) = (&self.types.model.layout, self.types.machine(ty));
        let signed = if !self.types.format(ty).is_ieee() {
            value
        } else if let Some(int) = ir::Type::int(machine.bits()).filter(|&int| int <= ir::Type::I64)
        {
            self.builder.convert(Op::Bitcast, value, int)
        } else {
            let place = self.copy_of(Operand::Scalar(value), ty);
            let top = self.offset(
                place,
                if layout.endian == Endian::Big {
                    0
                } else {
                    layout.width_of(machine) - 1
                },
            );
            self.read(top, Type::CHAR).scalar()
        };
        self.with_constant(Op::Lt, signed, 0)
    }
}
