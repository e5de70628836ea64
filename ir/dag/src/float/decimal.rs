//! Floats as text: the exact decimal digits of a value, and the syntax of a literal.

use std::fmt;

use super::{Class, Float};

/// A decimal number without a sign: `0.digits` × 10^`point`.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// ASCII digits, of which neither the first nor the last is `0`. Zero has none.
    pub digits: Vec<u8>,
    /// How many digits stand before the point.
    pub point: i32,
}

const LIMB: u64 = 1_000_000_000;

impl Decimal {
    /// The exact magnitude of a finite float.
    pub fn of(float: Float) -> Option<Self> {
        let (mut significand, exponent) = float.magnitude()?;
        let mut limbs = Vec::new();
        while significand != 0 {
            limbs.push((significand % u128::from(LIMB)) as u64);
            significand /= u128::from(LIMB);
        }
        // Halving is multiplying by five and moving the point.
        let base: u64 = if exponent < 0 { 5 } else { 2 };
        let mut left = exponent.unsigned_abs();
        while left > 0 {
            let step = left.min(12);
            left -= step;
            let (factor, mut carry) = (base.pow(step), 0);
            for limb in &mut limbs {
                let product = *limb * factor + carry;
                (carry, *limb) = (product / LIMB, product % LIMB);
            }
            limbs.extend((carry != 0).then_some(carry));
        }
        let padded = |limb: &u64| format!("{limb:09}").into_bytes();
        let digits = limbs.iter().rev().flat_map(padded);
        let digits: Vec<u8> = digits.skip_while(|&digit| digit == b'0').collect();
        let point = digits.len() as i32 + exponent.min(0);
        Some(Self { digits, point }.trimmed())
    }

    fn trimmed(mut self) -> Self {
        while self.digits.pop_if(|digit| *digit == b'0').is_some() {}
        if self.digits.is_empty() {
            self.point = 1;
        }
        self
    }

    /// The digit at a position, counted from the first.
    pub fn digit(&self, position: i64) -> u8 {
        let digit = usize::try_from(position)
            .ok()
            .and_then(|n| self.digits.get(n));
        digit.copied().unwrap_or(b'0')
    }

    /// The nearest number with no digit from position `keep` on; ties go to even.
    pub fn rounded(&self, keep: i64) -> Self {
        let is_tie = self.digit(keep) == b'5' && keep + 1 == self.digits.len() as i64;
        let up = match is_tie {
            true => self.digit(keep - 1) % 2 == 1,
            false => self.digit(keep) >= b'5',
        };
        let mut digits = self.digits[..(keep.max(0) as usize).min(self.digits.len())].to_vec();
        let mut point = self.point;
        if up {
            while digits.pop_if(|digit| *digit == b'9').is_some() {}
            match digits.last_mut() {
                Some(digit) => *digit += 1,
                None => (digits, point) = (vec![b'1'], point + 1),
            }
        }
        Self { digits, point }.trimmed()
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let positional = (-4..=16).contains(&self.point);
        let point = if positional { self.point.into() } else { 1 };
        let end = (self.digits.len() as i64).max(point + 1);
        for position in (point - 1).min(0)..end {
            let separator = if position == point { "." } else { "" };
            write!(f, "{separator}{}", char::from(self.digit(position)))?;
        }
        match positional {
            true => Ok(()),
            false => write!(f, "e{}", self.point - 1),
        }
    }
}

impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_negative() {
            f.write_str("-")?;
        }
        let Some(exact) = Decimal::of(*self) else {
            let is_nan = self.class() == Class::Nan;
            return f.write_str(if is_nan { "nan" } else { "inf" });
        };
        let reads_back = |text: &String| {
            let read = Float::parse(self.format, text).expect("a decimal prints as a literal");
            !read.overflow && read.value == self.abs()
        };
        let most = self.format.decimal_digits().into();
        let text = |digits| exact.rounded(digits).to_string();
        let shortest = (1..most).map(text).find(reads_back);
        f.write_str(&shortest.unwrap_or_else(|| text(most)))
    }
}

/// More significant digits than any rounding of any format depends on.
const MOST_DIGITS: usize = 12_000;

/// Checks a literal and rewrites it with a bounded exponent and number of digits, so that no
/// text is slow to convert.
pub(super) fn normalize_literal(literal: &str) -> Option<String> {
    let hex = literal.strip_prefix("0x").or(literal.strip_prefix("0X"));
    let (mantissa, exponent) = match hex {
        Some(rest) => rest.split_once(['p', 'P'])?,
        None => literal.split_once(['e', 'E']).unwrap_or((literal, "0")),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let radix = if hex.is_some() { 16 } else { 10 };
    let is_number = |text: &str, radix| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    if !is_number(&digits, radix) || !is_number(power, 10) {
        return None;
    }

    let significant = digits.trim_start_matches('0');
    let point = significant.len() as i64 - fraction.len() as i64;
    let significant = significant.trim_end_matches('0');
    if significant.is_empty() {
        return Some("0".into());
    }
    let (kept, rest) = significant.split_at(significant.len().min(MOST_DIGITS));
    let sticky = if rest.is_empty() { "" } else { "1" };
    let power = power.parse::<u32>().map_or(1 << 40, i64::from);
    let power = if exponent.starts_with('-') {
        -power
    } else {
        power
    };
    Some(match hex {
        Some(_) => format!(
            "0x0.{kept}{sticky}p{}",
            (power + 4 * point).clamp(-20_000, 20_000)
        ),
        None => format!("0.{kept}{sticky}e{}", (power + point).clamp(-6000, 6000)),
    })
}
