//! The types of values. A type is a size: signedness lives in the operator, pointers are
//! integers, and the [`DataLayout`](crate::DataLayout) gives each float type its format.

use std::fmt;

/// The type of a value. Of two integer types, or of two float types, the narrower is the less; no
/// other order is promised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Type {
    /// The type of a node that yields nothing.
    Void,
    /// The result of a comparison. Only a branch, `Select` and `Zext` take one; it is never a
    /// block parameter, an argument or in memory.
    Bool,
    /// An 8-bit integer.
    I8,
    /// A 16-bit integer.
    I16,
    /// A 32-bit integer.
    I32,
    /// A 64-bit integer.
    I64,
    /// A 128-bit integer.
    I128,
    /// A 32-bit float.
    F32,
    /// A 64-bit float.
    F64,
    /// An 80-bit float.
    F80,
    /// A 128-bit float.
    F128,
}

impl Type {
    /// Every type; `ty as usize` is its position.
    #[doc(hidden)]
    pub const ALL: &[Type] = {
        use Type::*;
        &[Void, Bool, I8, I16, I32, I64, I128, F32, F64, F80, F128]
    };
    /// The integer types, narrowest first.
    #[doc(hidden)]
    pub const INTS: &[Type] = &[Type::I8, Type::I16, Type::I32, Type::I64, Type::I128];
    /// The float types, narrowest first.
    #[doc(hidden)]
    pub const FLOATS: &[Type] = &[Type::F32, Type::F64, Type::F80, Type::F128];

    /// The number of bits in a value.
    #[inline]
    pub const fn bits(self) -> u32 {
        match self {
            Type::Void => 0,
            Type::Bool => 1,
            Type::I8 => 8,
            Type::I16 => 16,
            Type::I32 | Type::F32 => 32,
            Type::I64 | Type::F64 => 64,
            Type::F80 => 80,
            Type::I128 | Type::F128 => 128,
        }
    }

    /// The integer type of that many bits.
    pub fn int(bits: u32) -> Option<Type> {
        Self::INTS.iter().copied().find(|ty| ty.bits() == bits)
    }

    /// Whether this is an integer type. `Bool` is not.
    #[inline]
    pub const fn is_int(self) -> bool {
        use Type::*;
        matches!(self, I8 | I16 | I32 | I64 | I128)
    }

    /// Whether this is a float type.
    #[inline]
    pub const fn is_float(self) -> bool {
        matches!(self, Type::F32 | Type::F64 | Type::F80 | Type::F128)
    }

    /// The value with every bit set.
    #[inline]
    pub const fn mask(self) -> u128 {
        match self {
            Type::Void => 0,
            _ => u128::MAX >> (128 - self.bits()),
        }
    }

    /// The low bits of `bits`, read as a two's complement number of this type.
    #[inline]
    pub const fn signed(self, bits: u128) -> i128 {
        let unused = (128 - self.bits()) % 128;
        (bits << unused) as i128 >> unused
    }

    /// The name in IR text and in machine descriptions.
    #[doc(hidden)]
    pub const fn name(self) -> &'static str {
        match self {
            Type::Void => "void",
            Type::Bool => "bool",
            Type::I8 => "i8",
            Type::I16 => "i16",
            Type::I32 => "i32",
            Type::I64 => "i64",
            Type::I128 => "i128",
            Type::F32 => "f32",
            Type::F64 => "f64",
            Type::F80 => "f80",
            Type::F128 => "f128",
        }
    }

    /// The type of that name.
    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Type> {
        Self::ALL.iter().copied().find(|ty| ty.name() == name)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
