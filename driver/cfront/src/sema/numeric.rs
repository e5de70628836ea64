//! The builtins on numbers: counting bits, checked arithmetic and the classification of floats.

use burg_ir::float::Float;

use super::library::floating_variants;
use super::{Operator, Sema};
use crate::source::Location;
use crate::tree::{BinaryOp as B, ExprId, Intrinsic, LogicalOp, Relation as R, UnaryOp};
use crate::types::{FloatKind, IntKind, Type};

#[derive(Clone, Copy)]
pub(crate) enum Numeric {
    Bits(BitCount, IntKind),
    SwapBytes(u32),
    /// The operands' type, where the name fixes it.
    Overflow(B, Option<IntKind>),
    /// Only tests; the third argument gives the type.
    WouldOverflow(B),
    Infinity(FloatKind),
    Nan {
        kind: FloatKind,
        signalling: bool,
    },
    Test(Test),
    Classify,
    /// A comparison that is quiet about NaNs; `Ne` is "less or greater" and `Eq` is "unordered".
    Ordered(R),
}

#[derive(Clone, Copy)]
pub(crate) enum BitCount {
    Operator(UnaryOp),
    FirstSet,
    Parity,
    RedundantSigns,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Test {
    Nan,
    Infinite,
    SignedInfinite,
    Finite,
    Normal,
    Sign,
}

fn integer_variants(name: &str) -> impl Iterator<Item = (&str, IntKind)> {
    let suffixes = [
        ("", IntKind::Int),
        ("l", IntKind::Long),
        ("ll", IntKind::LongLong),
    ];
    suffixes
        .into_iter()
        .filter_map(|(suffix, kind)| Some((name.strip_suffix(suffix)?, kind)))
}

impl Numeric {
    /// `name` comes without `__builtin_`.
    pub(super) fn named(name: &str) -> Option<Self> {
        let operator = |name: &str| {
            [("add", B::Add), ("sub", B::Sub), ("mul", B::Mul)]
                .into_iter()
                .find(|it| it.0 == name)
                .map(|it| it.1)
        };
        if let Some(stem) = name.strip_suffix("_overflow_p") {
            return operator(stem).map(Self::WouldOverflow);
        } else if let Some(stem) = name.strip_suffix("_overflow") {
            let typed =
                integer_variants(stem).find_map(|(stem, kind)| match stem.split_at_checked(1)? {
                    ("s", stem) => Some(Self::Overflow(operator(stem)?, Some(kind))),
                    ("u", stem) => Some(Self::Overflow(operator(stem)?, Some(kind.unsigned()))),
                    _ => None,
                });
            return operator(stem).map(|op| Self::Overflow(op, None)).or(typed);
        }
        let on_bits = integer_variants(name).find_map(|(stem, kind)| {
            let count = match stem {
                "clz" => BitCount::Operator(UnaryOp::LeadingZeros),
                "ctz" => BitCount::Operator(UnaryOp::TrailingZeros),
                "popcount" => BitCount::Operator(UnaryOp::CountOnes),
                "ffs" => BitCount::FirstSet,
                "parity" => BitCount::Parity,
                "clrsb" => BitCount::RedundantSigns,
                _ => return None,
            };
            Some(Self::Bits(count, kind))
        });
        let quad = name
            .strip_suffix("f128")
            .or(name.strip_suffix('q'))
            .map(|stem| (stem, FloatKind::Float128));
        on_bits.or_else(|| {
            floating_variants(name)
                .chain(quad)
                .find_map(|(stem, kind)| {
                    Some(match stem {
                        "bswap16" => Self::SwapBytes(16),
                        "bswap32" => Self::SwapBytes(32),
                        "bswap64" => Self::SwapBytes(64),
                        "inf" | "huge_val" => Self::Infinity(kind),
                        "nan" | "nans" => Self::Nan {
                            kind,
                            signalling: stem == "nans",
                        },
                        "isnan" => Self::Test(Test::Nan),
                        "isinf" => Self::Test(Test::Infinite),
                        "isinf_sign" => Self::Test(Test::SignedInfinite),
                        "isfinite" | "finite" => Self::Test(Test::Finite),
                        "isnormal" => Self::Test(Test::Normal),
                        "signbit" => Self::Test(Test::Sign),
                        "fpclassify" => Self::Classify,
                        "isgreater" => Self::Ordered(R::Gt),
                        "isgreaterequal" => Self::Ordered(R::Ge),
                        "isless" => Self::Ordered(R::Lt),
                        "islessequal" => Self::Ordered(R::Le),
                        "islessgreater" => Self::Ordered(R::Ne),
                        "isunordered" => Self::Ordered(R::Eq),
                        _ => return None,
                    })
                })
        })
    }
}

/// An integer of any type, as a sign and the low bits of its two's complement.
#[derive(Clone, Copy)]
struct Extended {
    negative: ExprId,
    low: ExprId,
}

impl Sema<'_> {
    pub(super) fn apply(&mut self, op: B, a: ExprId, b: ExprId) -> ExprId {
        self.binary(Operator::Arithmetic(op), a, b, self.unit[a].at)
    }

    pub(super) fn relate(&mut self, relation: R, a: ExprId, b: ExprId) -> ExprId {
        self.binary(Operator::Compare(relation), a, b, self.unit[a].at)
    }

    fn join(&mut self, op: LogicalOp, a: ExprId, b: ExprId) -> ExprId {
        self.binary(Operator::Logical(op), a, b, self.unit[a].at)
    }

    fn choose(&mut self, condition: ExprId, then: ExprId, otherwise: ExprId) -> ExprId {
        self.conditional(condition, Some(then), otherwise, self.unit[condition].at)
    }

    fn apply_constant(&mut self, op: B, a: ExprId, b: i128) -> ExprId {
        let b = self.int(b, Type::INT, self.unit[a].at);
        self.apply(op, a, b)
    }

    fn against_zero(&mut self, relation: R, a: ExprId) -> ExprId {
        let zero = self.int(0, Type::INT, self.unit[a].at);
        self.relate(relation, a, zero)
    }

    pub(super) fn numeric_builtin(
        &mut self,
        builtin: Numeric,
        arguments: &[ExprId],
        at: Location,
    ) -> Option<ExprId> {
        let result = match (builtin, arguments) {
            (Numeric::Bits(count, kind), [_]) => {
                let operand = self.argument(arguments, 0, Type::int(kind.unsigned()));
                let count = self.with(operand, |it, operand| it.count_bits(count, operand, at));
                self.convert(count, Type::INT)
            }
            (Numeric::SwapBytes(bits), [_]) => {
                let ty = Type::int(self.types().model.least_unsigned(bits));
                let operand = self.argument(arguments, 0, ty);
                self.node(
                    crate::tree::ExprKind::Unary(UnaryOp::SwapBytes, operand),
                    ty,
                    at,
                )
            }
            (Numeric::Overflow(op, kind), &[_, _, place]) => {
                let place = self.value(place);
                let ty = self.types().pointee(self.ty(place))?.unqualified();
                let [a, b] = [0, 1].map(|index| match kind {
                    Some(kind) => self.argument(arguments, index, Type::int(kind)),
                    None => arguments[index],
                });
                self.checked_arithmetic(op, a, b, ty, Some(place))?
            }
            (Numeric::WouldOverflow(op), &[a, b, model])
                if self.unit.bit_field(model).is_none() =>
            {
                let test = self.checked_arithmetic(op, a, b, self.ty(model).unqualified(), None)?;
                self.discarding(&[model], test)
            }
            (Numeric::Infinity(kind), []) => {
                // Without infinities the greatest number stands in, as `HUGE_VAL` needs.
                let format = self.types().model.format(kind);
                let value =
                    Float::infinity(format).or(Float::parse(format, "1e9999").map(|it| it.value))?;
                self.float(value, Type::float(kind), at)
            }
            (Numeric::Nan { kind, signalling }, &[payload]) => {
                let payload = match crate::literal::number(&self.string_text(payload)?) {
                    Ok((crate::literal::Number::Integer { value, .. }, _)) => Some(value),
                    _ => None,
                };
                let model = &self.types().model;
                match model.nans.make(model.format(kind), signalling, payload) {
                    Some(nan) => self.float(nan, Type::float(kind), at),
                    None => self.invalid(at, "this target has no NaN"),
                }
            }
            (Numeric::Test(test), &[x]) => {
                let x = self.floating(x)?;
                self.with(x, |it, x| it.test_float(test, x))
            }
            (Numeric::Classify, &[nan, infinite, normal, subnormal, zero, x]) => {
                let x = self.floating(x)?;
                self.with(x, |it, x| {
                    let is_zero = it.against_zero(R::Eq, x);
                    let tiny = it.choose(is_zero, zero, subnormal);
                    let classes = [
                        (Test::Normal, normal),
                        (Test::Infinite, infinite),
                        (Test::Nan, nan),
                    ];
                    classes.into_iter().fold(tiny, |otherwise, (test, class)| {
                        let holds = it.test_float(test, x);
                        it.choose(holds, class, otherwise)
                    })
                })
            }
            (Numeric::Ordered(relation), &[x, y]) => {
                let (x, y) = (self.value(x), self.value(y));
                self.with(x, |it, x| {
                    it.with(y, |it, y| it.quiet_comparison(relation, x, y, at))
                })
            }
            _ => return None,
        };
        self.fold_operation(result);
        Some(result)
    }

    fn count_bits(&mut self, count: BitCount, x: ExprId, at: Location) -> ExprId {
        match count {
            BitCount::Operator(op) => self.unary(op, x, at),
            BitCount::Parity => {
                let ones = self.unary(UnaryOp::CountOnes, x, at);
                self.apply_constant(B::And, ones, 1)
            }
            BitCount::FirstSet => {
                let zeros = self.unary(UnaryOp::TrailingZeros, x, at);
                let position = self.apply_constant(B::Add, zeros, 1);
                self.choose(x, position, x)
            }
            BitCount::RedundantSigns => {
                // The first bit that differs from the one below it ends the run.
                let shifted = self.apply_constant(B::Shl, x, 1);
                let changes = self.apply(B::Xor, x, shifted);
                let changes = self.apply_constant(B::Or, changes, 1);
                self.unary(UnaryOp::LeadingZeros, changes, at)
            }
        }
    }

    fn floating(&mut self, operand: ExprId) -> Option<ExprId> {
        let operand = self.value(operand);
        self.types().is_float(self.ty(operand)).then_some(operand)
    }

    fn test_float(&mut self, test: Test, x: ExprId) -> ExprId {
        let (ty, at) = (self.ty(x), self.unit[x].at);
        let format = self.types().format(ty);
        let magnitude = self.unary(UnaryOp::Abs, x, at);
        match (test, Float::infinity(format)) {
            (Test::Sign, _) => self.intrinsic(Intrinsic::SignBit, &[x], Type::INT, at),
            (Test::Normal, None) => self.against_zero(R::Ne, x),
            (_, None) => self.int((test == Test::Finite).into(), Type::INT, at),
            (Test::Nan, _) => self.relate(R::Ne, x, x),
            (Test::Infinite, Some(infinity)) => {
                let infinity = self.float(infinity, ty, at);
                self.relate(R::Eq, magnitude, infinity)
            }
            (Test::SignedInfinite, Some(infinity)) => {
                let [above, below] = [infinity, infinity.negated()].map(|limit| {
                    let limit = self.float(limit, ty, at);
                    self.relate(R::Eq, x, limit)
                });
                self.apply(B::Sub, above, below)
            }
            (Test::Finite, Some(infinity)) => {
                let infinity = self.float(infinity, ty, at);
                self.quiet_comparison(R::Lt, magnitude, infinity, at)
            }
            (Test::Normal, _) => {
                let least = self.float(format.smallest_normal(), ty, at);
                let (finite, large) = (
                    self.test_float(Test::Finite, x),
                    self.relate(R::Ge, magnitude, least),
                );
                self.join(LogicalOp::And, finite, large)
            }
        }
    }

    fn quiet_comparison(&mut self, relation: R, x: ExprId, y: ExprId, at: Location) -> ExprId {
        let (first, second) = (self.relate(R::Eq, x, x), self.relate(R::Eq, y, y));
        let ordered = self.join(LogicalOp::And, first, second);
        if relation == R::Eq {
            return self.logical_not(ordered, at);
        }
        let holds = self.relate(relation, x, y);
        self.join(LogicalOp::And, ordered, holds)
    }

    pub(super) fn copy_sign(&mut self, x: ExprId, y: ExprId, at: Location) -> ExprId {
        let magnitude = self.unary(UnaryOp::Abs, x, at);
        self.with(magnitude, |it, magnitude| {
            let (negative, negated) = (
                it.test_float(Test::Sign, y),
                it.unary(UnaryOp::Negate, magnitude, at),
            );
            it.choose(negative, negated, magnitude)
        })
    }

    /// Whether the exact result differs from its value in `ty`, which is stored at `place`.
    fn checked_arithmetic(
        &mut self,
        op: B,
        a: ExprId,
        b: ExprId,
        ty: Type,
        place: Option<ExprId>,
    ) -> Option<ExprId> {
        let (a, b, types) = (self.promote(a), self.promote(b), self.types());
        let kinds = [
            types.int_kind(self.ty(a))?,
            types.int_kind(self.ty(b))?,
            types.int_kind(ty)?,
        ];
        let wide = Type::int(kinds.into_iter().max_by_key(|kind| kind.rank())?.unsigned());
        let test = self.with(a, |it, a| {
            it.with(b, |it, b| {
                let (x, y) = (it.extended(a, wide), it.extended(b, wide));
                let low = it.apply(op, x.low, y.low);
                it.with(low, |it, low| {
                    let result = it.convert(low, ty);
                    let narrowed = it.extended(result, wide);
                    let lost = it.relate(R::Ne, narrowed.low, low);
                    let exact = Extended { low, ..narrowed };
                    let wrong = if op == B::Mul {
                        it.product_differs(x, y, exact)
                    } else {
                        it.sum_differs(op, x, y, exact)
                    };
                    let overflow = it.apply(B::Or, lost, wrong);
                    let store = place.map(|place| {
                        let target = it.dereference(place, it.unit[place].at);
                        it.assignment(target, result, it.unit[place].at)
                    });
                    it.after(store, overflow)
                })
            })
        });
        Some(self.convert(test, Type::BOOL))
    }

    fn extended(&mut self, value: ExprId, wide: Type) -> Extended {
        let negative = match self.types().is_signed(self.ty(value)) {
            true => self.against_zero(R::Lt, value),
            false => self.int(0, Type::INT, self.unit[value].at),
        };
        Extended {
            negative,
            low: self.convert(value, wide),
        }
    }

    /// The high word of an extended integer is minus its `negative`; they must add up with the carry.
    fn sum_differs(&mut self, op: B, x: Extended, y: Extended, result: Extended) -> ExprId {
        let carry = if op == B::Add {
            self.relate(R::Lt, result.low, x.low)
        } else {
            self.relate(R::Lt, x.low, y.low)
        };
        let addend = self.apply(B::Sub, y.negative, carry);
        let negative = self.apply(op, x.negative, addend);
        self.relate(R::Ne, negative, result.negative)
    }

    fn product_differs(&mut self, x: Extended, y: Extended, result: Extended) -> ExprId {
        let at = self.unit[x.low].at;
        let [a, b] = [x, y].map(|operand| {
            let negated = self.unary(UnaryOp::Negate, operand.low, at);
            self.choose(operand.negative, negated, operand.low)
        });
        let high = self.node(
            crate::tree::ExprKind::Binary(B::MulHigh, a, b),
            self.ty(a),
            at,
        );
        let (too_large, nonzero) = (
            self.against_zero(R::Ne, high),
            self.against_zero(R::Ne, result.low),
        );
        let signs_differ = self.apply(B::Xor, x.negative, y.negative);
        let negative = self.apply(B::And, signs_differ, nonzero);
        let wrong_sign = self.apply(B::Xor, negative, result.negative);
        self.apply(B::Or, too_large, wrong_sign)
    }
}
