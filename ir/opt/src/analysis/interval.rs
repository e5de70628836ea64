//! Intervals of integers that may wrap around, and what operators make of them.

use burg_ir::{Op, Type};

use super::pattern::Signedness;

/// The integers from `low` to `low + span`, which may wrap around. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: u64,
    pub span: u64,
    /// The greatest value of the type.
    pub mask: u64,
}

impl Interval {
    pub fn new(ty: Type, low: u64, high: u64) -> Self {
        let mask = ty.mask() as u64;
        Self {
            low: low & mask,
            span: high.wrapping_sub(low) & mask,
            mask,
        }
    }

    /// The values for which `x op bound` holds, unless there are none or the type is too wide.
    pub fn satisfying(op: Op, ty: Type, bound: u128) -> Option<Self> {
        if ty > Type::I64 {
            return None;
        }
        let (bound, mask) = (bound as u64, ty.mask() as u64);
        let (least, greatest) = match op {
            Op::Lt | Op::Le | Op::Gt | Op::Ge => (mask / 2 + 1, mask / 2),
            _ => (0, mask),
        };
        let (low, high) = match op {
            Op::Eq => (bound, bound),
            Op::Ne => (bound.wrapping_add(1), bound.wrapping_sub(1)),
            Op::Lt | Op::LtU if bound != least => (least, bound.wrapping_sub(1)),
            Op::Gt | Op::GtU if bound != greatest => (bound.wrapping_add(1), greatest),
            Op::Le | Op::LeU => (least, bound),
            Op::Ge | Op::GeU => (bound, greatest),
            _ => return None,
        };
        Some(Self::new(ty, low, high))
    }

    pub fn high(self) -> u64 {
        self.low.wrapping_add(self.span) & self.mask
    }

    /// The other values, unless there are none.
    pub fn complement(self) -> Option<Self> {
        (self.span != self.mask).then(|| Self {
            low: self.high().wrapping_add(1) & self.mask,
            span: self.mask - self.span - 1,
            ..self
        })
    }

    /// Each value plus `offset`.
    pub fn shifted(self, offset: u64) -> Self {
        let low = self.low.wrapping_add(offset) & self.mask;
        Self { low, ..self }
    }

    pub fn contains(self, other: Self) -> bool {
        let start = other.low.wrapping_sub(self.low) & self.mask;
        self.span == self.mask || (start <= self.span && other.span <= self.span - start)
    }

    /// Whether a value in this interval is certainly in the other, or certainly not.
    pub fn decides(self, other: Self) -> Option<bool> {
        if other.contains(self) {
            return Some(true);
        }
        other.complement()?.contains(self).then_some(false)
    }

    /// The values in either, if they form an interval that is not the whole type.
    pub fn union(self, other: Self) -> Option<Self> {
        let extend = |first: Self, second: Self| {
            let start = u128::from(second.low.wrapping_sub(first.low) & first.mask);
            let span = (start + u128::from(second.span)).max(first.span.into());
            let joins = start <= u128::from(first.span) + 1 && span < first.mask.into();
            let span = span as u64;
            joins.then_some(Self { span, ..first })
        };
        extend(self, other).or_else(|| extend(other, self))
    }

    pub fn whole(ty: Type) -> Self {
        Self::new(ty, 0, u64::MAX)
    }

    pub fn ty(self) -> Type {
        Type::int(self.mask.count_ones()).expect("the mask is a type's")
    }

    /// What some consecutive numbers wrap to.
    fn wrapping(ty: Type, low: i128, high: i128) -> Self {
        match high.abs_diff(low) < ty.mask() {
            true => Self::new(ty, low as u64, high as u64),
            false => Self::whole(ty),
        }
    }

    /// Consecutive numbers that wrap to these values.
    fn unwrapped(self) -> (i128, i128) {
        let low = self.ty().signed(self.low.into());
        (low, low + i128::from(self.span))
    }

    /// The least and the greatest value, read as unsigned.
    pub fn unsigned(self) -> (u64, u64) {
        match self.low <= self.high() {
            true => (self.low, self.high()),
            false => (0, self.mask),
        }
    }

    /// The same, read as signed.
    pub fn signed(self) -> (i128, i128) {
        let greatest = i128::from(self.mask / 2);
        Some(self.unwrapped())
            .filter(|&(_, high)| high <= greatest)
            .unwrap_or((!greatest, greatest))
    }

    fn smaller(self, other: Self) -> Self {
        if other.span < self.span { other } else { self }
    }

    /// A small interval that contains both.
    pub fn hull(self, other: Self) -> Self {
        let extend = |first: Self, second: Self| {
            let start = i128::from(second.low.wrapping_sub(first.low) & first.mask);
            let span = (start + i128::from(second.span)).max(first.span.into());
            Self::wrapping(self.ty(), first.low.into(), i128::from(first.low) + span)
        };
        extend(self, other).smaller(extend(other, self))
    }

    /// A small interval that contains the values in both; this one if there are none.
    pub fn intersection(self, other: Self) -> Self {
        let from_start = |first: Self, second: Self| {
            let start = second.low.wrapping_sub(first.low) & first.mask;
            let span = first.span.checked_sub(start)?.min(second.span);
            Some(Self { span, ..second })
        };
        match (from_start(self, other), from_start(other, self)) {
            (Some(_), Some(_)) => self.smaller(other),
            (one, another) => one.or(another).unwrap_or(self),
        }
    }

    /// Moves each end in which `grown` exceeds this on to the nearest such end among `limits`.
    pub fn widened(self, grown: Self, limits: impl Iterator<Item = Self>) -> Self {
        let (mut down, mut up) = (self.mask, self.mask);
        for limit in limits {
            down = down.min(grown.low.wrapping_sub(limit.low) & self.mask);
            up = up.min(limit.high().wrapping_sub(grown.high()) & self.mask);
        }
        let leap = |distance: u64, has_grown: bool| i128::from(distance) * i128::from(has_grown);
        let (low, high) = grown.unwrapped();
        let low = low - leap(down, grown.low != self.low);
        Self::wrapping(self.ty(), low, high + leap(up, grown.high() != self.high()))
    }

    /// The values `x` for which `x op y` holds with some `y` in this interval, unless that is
    /// none or says nothing.
    pub fn reachable_by(self, op: Op) -> Option<Self> {
        let bound = match op {
            Op::Eq => return Some(self),
            Op::Ne if self.span == 0 => self.low,
            Op::Lt | Op::Le => self.signed().1 as u64,
            Op::Gt | Op::Ge => self.signed().0 as u64,
            Op::LtU | Op::LeU => self.unsigned().1,
            Op::GtU | Op::GeU => self.unsigned().0,
            _ => return None,
        };
        Self::satisfying(op, self.ty(), (bound & self.mask).into())
    }

    /// Whether an extension restores each value from its low bits.
    pub fn is_extension_of(self, narrow: Type, op: Op) -> bool {
        (Self::whole(narrow).converted(op, self.ty())).contains(self)
    }

    /// The extension that does, `Zext` if both do.
    pub fn extension_from(self, narrow: Type) -> Option<Op> {
        ([Op::Zext, Op::Sext].into_iter()).find(|&op| self.is_extension_of(narrow, op))
    }

    /// The results of `Zext`, `Sext` or `Trunc`.
    pub fn converted(self, op: Op, to: Type) -> Self {
        let (low, high) = match op {
            Op::Zext => (self.unsigned().0.into(), self.unsigned().1.into()),
            Op::Sext => self.signed(),
            _ => self.unwrapped(),
        };
        match high.abs_diff(low) <= to.mask() {
            true => Self::new(to, low as u64, high as u64),
            false => Self::whole(to),
        }
    }

    pub fn negated(self) -> Self {
        let low = self.high().wrapping_neg() & self.mask;
        Self { low, ..self }
    }

    /// An interval that contains the results of a binary operator, if any is known.
    pub fn apply(self, op: Op, other: Self) -> Option<Self> {
        let (ty, last_bit) = (self.ty(), u64::from(self.mask.count_ones() - 1));
        let ((least, most), (other_least, other_most)) = (self.unsigned(), other.unsigned());
        let counts = (other_least.min(last_bit), other_most.min(last_bit));
        let magnitude = |range: Self| range.signed().1.max(-range.signed().0);
        let extremes = |(a, b): (i128, i128), (c, d): (i128, i128), f: fn(_, _) -> Option<i128>| {
            let all = [f(a, c)?, f(a, d)?, f(b, c)?, f(b, d)?];
            Some(Self::wrapping(ty, *all.iter().min()?, *all.iter().max()?))
        };
        let are_nonnegative = most.max(other_most) <= self.mask / 2;
        Some(match op {
            Op::Add => extremes(self.unwrapped(), other.unwrapped(), i128::checked_add)?,
            Op::Sub => extremes(self.unwrapped(), other.unwrapped(), i128::checked_sub)?,
            Op::Mul => extremes(self.unwrapped(), other.unwrapped(), i128::checked_mul)?,
            Op::Shl => {
                let factors = (1 << counts.0, 1 << counts.1);
                extremes(self.unwrapped(), factors, i128::checked_mul)?
            }
            Op::Shr => Self::new(ty, least >> counts.1, most >> counts.0),
            Op::Sar => {
                let counts = (counts.0.into(), counts.1.into());
                extremes(self.signed(), counts, |x, count| Some(x >> count))?
            }
            Op::And | Op::Or | Op::Xor => {
                let ones = |bits: u64| u64::MAX.unbounded_shr(bits.leading_zeros());
                let unsigned = match op {
                    Op::And => most.min(other_most),
                    _ => ones(most | other_most),
                };
                let digits = |range: Self| range.signed().1.max(!range.signed().0) as u64;
                let signed = ones(digits(self) | digits(other));
                Self::new(ty, 0, unsigned).smaller(Self::new(ty, !signed, signed))
            }
            Op::Div | Op::Rem if are_nonnegative => self.apply(op.unsigned(), other)?,
            Op::DivU => Self::new(ty, 0, most / other_least.max(1)),
            Op::RemU => Self::new(ty, 0, most.min(other_most.saturating_sub(1))),
            Op::Div => Self::wrapping(ty, -magnitude(self), magnitude(self)),
            Op::Rem => {
                let most = magnitude(self).min((magnitude(other) - 1).max(0));
                Self::wrapping(ty, -most, most)
            }
            _ => return None,
        })
    }
}
