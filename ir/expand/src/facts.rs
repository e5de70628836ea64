//! What expansions need to know of a machine, apart from its instructions.

use burg_ir::Type;

/// A machine's byte and pointer types, and the types that its registers hold.
///
/// Registers hold every integer type from the byte up to the [`word`](Self::word). A wider
/// integer is two halves, and a float that no register holds is an integer of its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    /// The unit of addressing. No narrower type occurs.
    pub byte: Type,
    /// The type of addresses.
    pub pointer: Type,
    held: u16,
    paired: u16,
}

fn set_of(types: impl IntoIterator<Item = Type>) -> u16 {
    (types.into_iter()).fold(0, |set, ty| set | 1 << ty as u16)
}

impl Facts {
    pub(crate) const ENCODED: usize = 6;

    /// The facts of a machine whose register classes hold the types of `held`.
    pub fn new(byte: Type, pointer: Type, held: impl IntoIterator<Item = Type>) -> Self {
        Self {
            byte,
            pointer,
            held: set_of(held),
            paired: 0,
        }
    }

    /// Where each register for one of these types is two registers for the type of half its width.
    #[must_use]
    pub fn with_pairs(self, types: impl IntoIterator<Item = Type>) -> Self {
        let paired = set_of(types);
        Self { paired, ..self }
    }

    /// Whether a pair of registers holds the integer type, a half in each.
    #[inline]
    pub fn is_paired(&self, ty: Type) -> bool {
        self.paired >> ty as u16 & 1 != 0
    }

    /// Whether the halves of an integer are to be had without shifting.
    #[inline]
    pub fn has_halves(&self, ty: Type) -> bool {
        !self.holds(ty) || self.is_paired(ty)
    }

    /// Whether a register class holds the type.
    #[inline]
    pub fn holds(&self, ty: Type) -> bool {
        self.held >> ty as u16 & 1 != 0
    }

    /// The widest integer type that a register class holds.
    pub fn word(&self) -> Type {
        let widest = Type::INTS.iter().copied().rfind(|&ty| self.holds(ty));
        widest.unwrap_or(self.pointer)
    }

    /// Whether programs for the machine may have values of the type. No runtime stands in for
    /// the x87.
    pub fn has(&self, ty: Type) -> bool {
        match ty {
            Type::F80 => self.holds(ty),
            _ => ty.is_float() || ty.is_int() && ty >= self.byte,
        }
    }

    pub(crate) fn encode(&self) -> [u8; Self::ENCODED] {
        let ([a, b], [c, d]) = (self.held.to_le_bytes(), self.paired.to_le_bytes());
        [self.byte as u8, self.pointer as u8, a, b, c, d]
    }

    pub(crate) const fn decode(bytes: &[u8]) -> Self {
        Self {
            byte: Type::ALL[bytes[0] as usize],
            pointer: Type::ALL[bytes[1] as usize],
            held: u16::from_le_bytes([bytes[2], bytes[3]]),
            paired: u16::from_le_bytes([bytes[4], bytes[5]]),
        }
    }
}
