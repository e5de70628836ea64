//! The square root, found a bit at a time, with three bits beyond the format's and one for the rest.

use super::Float;

impl Float {
    /// The nearest float to the square root. Below zero it is a NaN, if the format has one.
    pub(crate) fn square_root(self) -> Option<Float> {
        let format = self.format();
        let (significand, exponent) = match self.magnitude() {
            Some((0, _)) => return Some(self),
            _ if self.is_negative() => return Float::nan(format, 0),
            None => return Some(self),
            Some((significand, exponent)) => (significand << (exponent & 1), exponent >> 1),
        };
        let pairs = significand.ilog2() as i32 / 2 + 1;
        let lowest = pairs - format.precision() as i32 - 3;
        let (mut root, mut rest) = (0u128, 0u128);
        for pair in (lowest..pairs).rev() {
            let digits = u32::try_from(pair).map_or(0, |pair| (significand >> (2 * pair)) & 3);
            rest = rest << 2 | digits;
            let trial = root << 2 | 1;
            root = root << 1 | u128::from(rest >= trial);
            rest = rest.checked_sub(trial).unwrap_or(rest);
        }
        let rounded = Float::from_unsigned(format, root << 1 | u128::from(rest != 0));
        Some(rounded.value.scale(exponent + lowest - 1))
    }
}
