//! C's operators and conversions on constants, in the target's types. `None` means that the result
//! is not a constant: it is undefined, or known only to the linker.

use std::cmp::Ordering;

use burg_ir::float::{Class, Float, Rounded};

use super::{Base, Constant};
use crate::Options;
use crate::tree::{BinaryOp, Relation, UnaryOp};
use crate::types::{FloatKind, Kind, Type, Types};

/// Which operations on floats are folded. In code that runs, the others are left to the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Folding {
    Always,
    /// All but those that raise invalid, divide-by-zero or overflow.
    UnlessRaising,
    /// Those that raise nothing, and give the same in each rounding mode.
    IfExact,
}

impl Folding {
    /// What code that runs cannot tell from the machine's own work.
    pub fn in_code(options: &Options, accesses_fenv: bool) -> Self {
        if options.rounding_math || accesses_fenv {
            Self::IfExact
        } else if options.trapping_math {
            Self::UnlessRaising
        } else {
            Self::Always
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'t> {
    pub types: &'t Types,
    pub folding: Folding,
}

impl Arithmetic<'_> {
    pub fn binary(self, op: BinaryOp, ty: Type, a: Constant, b: Constant) -> Option<Constant> {
        let types = self.types;
        use Constant::{Address, Int};
        let signed = |offset: i128| types.wrap(offset, Type::int(types.model.ptrdiff)) as i64;
        Some(match (op, a, b) {
            (_, a, b) if types.is_complex(ty) => self.complex(op, types.real_part(ty), a, b)?,
            (_, Int(a), Int(b)) => {
                Int(types.wrap(integer(op, a, b, types.bits(ty), types.is_signed(ty))?, ty))
            }
            (_, Constant::Float(a), Constant::Float(b)) => self.floating(op, a, b)?,
            (BinaryOp::Add, Address(base, offset), Int(n))
            | (BinaryOp::Add, Int(n), Address(base, offset)) => {
                Address(base, signed(n.wrapping_add(offset.into())))
            }
            (BinaryOp::Sub, Address(base, offset), Int(n)) => {
                Address(base, signed(i128::from(offset).wrapping_sub(n)))
            }
            (BinaryOp::Sub, Address(a, m), Address(b, n)) if a == b => {
                Int(types.wrap(self.position(m) - self.position(n), ty))
            }
            (BinaryOp::Sub, Address(Base::Label(a), 0), Address(Base::Label(b), 0)) => {
                Constant::Distance(a, b)
            }
            _ => return None,
        })
    }

    /// How far into its object an address lies. An offset in a huge one may look negative.
    fn position(self, offset: i64) -> i128 {
        match self.types.model.has_huge_objects() {
            true => self.types.wrap(offset.into(), self.types.size_type()),
            false => offset.into(),
        }
    }

    /// The result of an operation on floats, if it may be folded.
    fn rounded(self, result: Rounded, operands: &[Float]) -> Option<Constant> {
        let result = self.types.model.nans.result(result, operands);
        let folds = match self.folding {
            _ if !result.value.format().is_ieee() => !result.invalid,
            Folding::Always => true,
            Folding::UnlessRaising => !(result.invalid || result.overflow),
            Folding::IfExact => !(result.invalid || result.inexact),
        };
        folds.then_some(Constant::Float(result.value))
    }

    fn floating(self, op: BinaryOp, a: Float, b: Float) -> Option<Constant> {
        let (result, is_sum) = match op {
            BinaryOp::Add => (a.plus(b), true),
            BinaryOp::Sub => (a.minus(b), true),
            BinaryOp::Mul => (a.times(b), false),
            BinaryOp::Div => (a.divided_by(b), false),
            _ => return None,
        };
        // The rounding mode gives such a zero its sign.
        if self.folding == Folding::IfExact && is_sum && result.value.class() == Class::Zero {
            return None;
        }
        self.rounded(result, &[a, b])
    }

    /// Either operand may be real, and then has no imaginary part at all (C17 G.5).
    fn complex(self, op: BinaryOp, part: Type, x: Constant, y: Constant) -> Option<Constant> {
        use BinaryOp::{Add, Div, Mul, Sub};
        let types = self.types;
        let apply = |op, a: &Constant, b: &Constant| self.binary(op, part, a.clone(), b.clone());
        let split = |value| match value {
            Constant::Complex(parts) => {
                let [real, imaginary] = *parts;
                (real, Some(imaginary))
            }
            real => (real, None),
        };
        let ((a, b), (c, d)) = (split(x), split(y));
        let parts = match (op, b, d) {
            (Add | Sub, Some(b), Some(d)) => [apply(op, &a, &c)?, apply(op, &b, &d)?],
            (Add | Sub, Some(b), None) | (Add, None, Some(b)) => [apply(op, &a, &c)?, b],
            (Sub, None, Some(d)) => [apply(op, &a, &c)?, unary(types, UnaryOp::Negate, part, d)?],
            (Mul | Div, Some(b), None) => [apply(op, &a, &c)?, apply(op, &b, &c)?],
            (Mul, None, Some(d)) => [apply(op, &a, &c)?, apply(op, &a, &d)?],
            (Mul | Div, b, Some(d)) => {
                let b = b.or_else(|| self.convert(Constant::Int(0), Type::INT, part))?;
                self.product_or_quotient(op, part, [a, b, c, d])?
            }
            _ => return None,
        };
        Some(Constant::Complex(Box::new(parts)))
    }

    /// Of a + bi and c + di. Floats are widened meanwhile, so that their squares stay in range.
    fn product_or_quotient(
        self,
        op: BinaryOp,
        part: Type,
        parts: [Constant; 4],
    ) -> Option<[Constant; 2]> {
        use BinaryOp::{Add, Div, Mul, Sub};
        let wide = match self.types.is_float(part) {
            true => Type::float(FloatKind::Float128),
            false => part,
        };
        let [a, b, c, d] = parts.map(|value| self.convert(value, part, wide));
        let (a, b, c, d) = (a?, b?, c?, d?);
        let apply = |op, a: &Constant, b: &Constant| self.binary(op, wide, a.clone(), b.clone());
        let products =
            |op, [w, x, y, z]: [&Constant; 4]| apply(op, &apply(Mul, w, x)?, &apply(Mul, y, z)?);
        let [real, imaginary] = if op == Mul {
            [
                products(Sub, [&a, &c, &b, &d])?,
                products(Add, [&b, &c, &a, &d])?,
            ]
        } else {
            let norm = products(Add, [&c, &c, &d, &d])?;
            [
                apply(Div, &products(Add, [&a, &c, &b, &d])?, &norm)?,
                apply(Div, &products(Sub, [&b, &c, &a, &d])?, &norm)?,
            ]
        };
        Some([
            self.convert(real, wide, part)?,
            self.convert(imaginary, wide, part)?,
        ])
    }

    /// Compares two constants of type `ty`. Weak symbols are the caller's concern.
    pub fn compare(self, relation: Relation, ty: Type, a: &Constant, b: &Constant) -> Option<bool> {
        let types = self.types;
        let equality = matches!(relation, Relation::Eq | Relation::Ne);
        let order = match (a, b) {
            (Constant::Int(a), Constant::Int(b)) if types.is_signed(ty) => Some(a.cmp(b)),
            (&Constant::Int(a), &Constant::Int(b)) => Some((a as u128).cmp(&(b as u128))),
            (&Constant::Float(a), &Constant::Float(b)) => {
                let (order, nans) = (a.compare(b), types.model.nans);
                let is_invalid =
                    order.is_none() && (!equality || nans.signals(a) || nans.signals(b));
                if is_invalid && self.folding != Folding::Always {
                    return None;
                }
                order
            }
            (&Constant::Address(a, m), &Constant::Address(b, n)) if a == b => {
                Some(self.position(m).cmp(&self.position(n)))
            }
            (Constant::Address(..), Constant::Int(0))
            | (Constant::Int(0), Constant::Address(..))
                if equality =>
            {
                None
            }
            (Constant::Complex(a), Constant::Complex(b)) => {
                let same = |n: usize| self.compare(Relation::Eq, types.real_part(ty), &a[n], &b[n]);
                (same(0)? && same(1)?).then_some(Ordering::Equal)
            }
            _ => return None,
        };
        Some(
            order.map_or(relation == Relation::Ne, |order| match relation {
                Relation::Eq => order.is_eq(),
                Relation::Ne => order.is_ne(),
                Relation::Lt => order.is_lt(),
                Relation::Le => order.is_le(),
                Relation::Gt => order.is_gt(),
                Relation::Ge => order.is_ge(),
            }),
        )
    }

    pub fn convert(self, value: Constant, from: Type, to: Type) -> Option<Constant> {
        let types = self.types;
        if types.is_bool(to) {
            return Some(Constant::Int(truth(&value)?.into()));
        }
        let from = types.real_part(from);
        Some(match (value, types.kind(to)) {
            (Constant::Complex(parts), Kind::Complex(part)) => {
                let [real, imaginary] = parts.map(|value| self.convert(value, from, part));
                Constant::Complex(Box::new([real?, imaginary?]))
            }
            (Constant::Complex(parts), _) => self.convert(parts[0].clone(), from, to)?,
            (real, Kind::Complex(part)) => {
                let zero = self.convert(Constant::Int(0), Type::INT, part)?;
                Constant::Complex(Box::new([self.convert(real, from, part)?, zero]))
            }
            (Constant::Int(value), Kind::Float(kind)) => {
                let result = match types.is_signed(from) {
                    true => Float::from_signed(types.model.format(kind), value),
                    false => Float::from_unsigned(types.model.format(kind), value as u128),
                };
                self.rounded(result, &[])?
            }
            (Constant::Float(value), Kind::Float(kind)) => match types.model.format(kind) {
                format if format == value.format() => Constant::Float(value),
                format => self.rounded(value.convert(format), &[value])?,
            },
            (_, Kind::Float(_)) => return None,
            _ if !types.is_scalar(to) => return None,
            (Constant::Int(value), _) => Constant::Int(types.wrap(value, to)),
            (Constant::Float(value), _) => {
                let bits = match value.to_int(types.machine(to), types.is_signed(to)) {
                    None if self.folding == Folding::IfExact => return None,
                    bits => bits.unwrap_or_else(|| saturated(types, value, to)),
                };
                Constant::Int(types.wrap(bits as i128, to))
            }
            (address @ Constant::Address(..), _) if types.size(to) == types.model.pointer.size => {
                address
            }
            (distance @ Constant::Distance(..), _)
                if types.size(to) <= types.model.pointer.size =>
            {
                distance
            }
            _ => return None,
        })
    }
}

pub(super) fn unary(types: &Types, op: UnaryOp, ty: Type, operand: Constant) -> Option<Constant> {
    let spare = 128 - types.bits(ty).min(128);
    Some(match (op, operand) {
        (_, Constant::Int(value)) => {
            let top_aligned = (value as u128) << spare;
            let result = match op {
                UnaryOp::Negate => value.wrapping_neg(),
                UnaryOp::Complement => !value,
                UnaryOp::Not => (value == 0).into(),
                UnaryOp::Abs => value.wrapping_abs(),
                UnaryOp::LeadingZeros => top_aligned.leading_zeros().min(128 - spare).into(),
                UnaryOp::TrailingZeros => value.trailing_zeros().min(128 - spare).into(),
                UnaryOp::CountOnes => top_aligned.count_ones().into(),
                UnaryOp::SwapBytes => top_aligned.swap_bytes() as i128,
            };
            Constant::Int(types.wrap(result, ty))
        }
        (UnaryOp::Negate, Constant::Float(value)) => Constant::Float(value.negated()),
        (UnaryOp::Abs, Constant::Float(value)) => Constant::Float(value.abs()),
        (UnaryOp::Negate | UnaryOp::Complement, Constant::Complex(parts)) => {
            let [real, imaginary] = *parts;
            let negate = |part| unary(types, UnaryOp::Negate, types.real_part(ty), part);
            let real = if op == UnaryOp::Negate {
                negate(real)?
            } else {
                real
            };
            Constant::Complex(Box::new([real, negate(imaginary)?]))
        }
        _ => return None,
    })
}

fn integer(op: BinaryOp, a: i128, b: i128, bits: u32, signed: bool) -> Option<i128> {
    let (ua, ub) = (a as u128, b as u128);
    Some(match op {
        BinaryOp::Add => a.wrapping_add(b),
        BinaryOp::Sub => a.wrapping_sub(b),
        BinaryOp::Mul => a.wrapping_mul(b),
        BinaryOp::Div | BinaryOp::ExactDiv | BinaryOp::Rem if b == 0 => return None,
        BinaryOp::Div | BinaryOp::ExactDiv if signed => a.wrapping_div(b),
        BinaryOp::Div | BinaryOp::ExactDiv => (ua / ub) as i128,
        BinaryOp::Rem if signed => a.wrapping_rem(b),
        BinaryOp::Rem => (ua % ub) as i128,
        BinaryOp::Shl | BinaryOp::Shr if b < 0 => return None,
        // As in GCC, an overlong shift pushes every bit out.
        BinaryOp::Shr if b >= bits.into() && signed => a >> 127,
        BinaryOp::Shl | BinaryOp::Shr if b >= bits.into() => 0,
        BinaryOp::Shl => a << b,
        BinaryOp::Shr if signed => a >> b,
        BinaryOp::Shr => (ua >> b) as i128,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        BinaryOp::MulHigh if bits == 128 => ua.carrying_mul(ub, 0).1 as i128,
        BinaryOp::MulHigh => (ua.wrapping_mul(ub) >> bits) as i128,
    })
}

pub(super) fn truth(value: &Constant) -> Option<bool> {
    match value {
        Constant::Int(value) => Some(*value != 0),
        Constant::Float(value) => Some(value.class() != Class::Zero),
        Constant::Complex(parts) => Some(truth(&parts[0])? || truth(&parts[1])?),
        Constant::Address(..) => Some(true),
        _ => None,
    }
}

/// As in GCC, a constant out of range gives the nearest integer.
fn saturated(types: &Types, value: Float, to: Type) -> u128 {
    let greatest = types.machine(to).mask() >> u32::from(types.is_signed(to));
    match value.class() {
        Class::Nan => 0,
        _ if value.is_negative() => !greatest,
        _ => greatest,
    }
}
