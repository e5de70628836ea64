//! What a target's data looks like: the bits in a byte, byte order, float formats, and the size
//! and alignment of each C type. Sizes, offsets and alignments count the target's bytes.

use crate::Type;
use crate::float::Float;

/// The order of an integer's bytes in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Endian {
    /// The least significant first.
    Little,
    /// The most significant first.
    Big,
}

/// The encoding of a float type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(hidden)]
pub enum FloatFormat {
    /// IEEE 754 binary32.
    Single,
    /// IEEE 754 binary64.
    Double,
    /// The 80 bits of the x87.
    Extended,
    /// Motorola's extended format: the same fields, with a lower least exponent.
    Motorola,
    /// IEEE 754 binary128.
    Quad,
    /// DEC's F_floating: no infinity, NaN, denormal or negative zero.
    DecF,
    /// DEC's D_floating: F_floating with 32 more bits of fraction.
    DecD,
}

impl FloatFormat {
    /// Whether it has infinities, NaNs and two zeros.
    pub fn is_ieee(self) -> bool {
        !matches!(self, FloatFormat::DecF | FloatFormat::DecD)
    }
}

/// A rank of C's integer types, to say what a standard `typedef` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CInt {
    /// `short`
    Short,
    /// `int`
    Int,
    /// `long`
    Long,
    /// `long long`
    LongLong,
}

/// What C's `va_list` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VaList {
    /// A pointer.
    Pointer,
    /// An array of one structure of that many pointer-sized words.
    #[doc(hidden)]
    Record(u32),
}

impl VaList {
    /// An array of one structure of that many pointer-sized words, from 1 to 64.
    pub const fn record(words: u32) -> Self {
        VaList::Record(words)
    }
}

/// How bit-fields are placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BitFieldStyle {
    /// As in System V: a field never crosses a boundary of its declared type's alignment that
    /// an object of that type would not, and a named field aligns its structure.
    Typed,
    /// Each field directly follows the last, whatever its declared type.
    Packed,
    /// The same, but a field with the width and the alignment of an integer aligns its structure as
    /// that integer would, and one of no width has the greatest alignment of a scalar.
    Sized,
}

/// The sizes and formats of a target. Start from one of the data models and change what differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataLayout {
    /// The unit of addressing, and C's `char`. No narrower type occurs.
    pub byte: Type,
    /// Byte order.
    pub endian: Endian,
    /// The type of addresses.
    pub pointer: Type,
    /// No scalar needs a greater alignment; below it, each is aligned to its size.
    pub max_align: u32,
    /// The alignment that suits any object: that of `max_align_t`, `malloc` and `Alloca`.
    pub biggest_align: u32,
    /// Whether `f32` and `f64` are DEC's formats and not IEEE's.
    pub dec_floats: bool,
    /// Whether `f80` is Motorola's format, which takes 96 bits of big-endian memory, and not the
    /// x87's.
    pub motorola_f80: bool,
    /// C's `short`.
    pub short: Type,
    /// C's `int`.
    pub int: Type,
    /// C's `long`.
    pub long: Type,
    /// C's `long long`.
    pub long_long: Type,
    /// C's `double`; `float` is `f32`.
    pub double: Type,
    /// C's `long double`.
    pub long_double: Type,
    /// Whether plain `char` is signed.
    pub char_signed: bool,
    /// The rank of `size_t`, `ptrdiff_t` and `intptr_t`.
    pub size: CInt,
    /// The rank of `wchar_t`, which is signed.
    pub wchar: CInt,
    /// What `va_list` is.
    pub va_list: VaList,
    /// How bit-fields are placed.
    pub bit_fields: BitFieldStyle,
}

impl DataLayout {
    /// 32-bit `int`, `long` and pointers, with IEEE floats and natural alignment.
    pub const fn ilp32(endian: Endian) -> Self {
        Self {
            byte: Type::I8,
            endian,
            pointer: Type::I32,
            max_align: 8,
            biggest_align: 8,
            dec_floats: false,
            motorola_f80: false,
            short: Type::I16,
            int: Type::I32,
            long: Type::I32,
            long_long: Type::I64,
            double: Type::F64,
            long_double: Type::F64,
            char_signed: true,
            size: CInt::Int,
            wchar: CInt::Int,
            va_list: VaList::Pointer,
            bit_fields: BitFieldStyle::Typed,
        }
    }

    /// 32-bit `int`, 64-bit `long` and pointers, and a 128-bit `long double`.
    pub const fn lp64(endian: Endian) -> Self {
        Self {
            pointer: Type::I64,
            max_align: 16,
            biggest_align: 16,
            long: Type::I64,
            long_double: Type::F128,
            size: CInt::Long,
            ..Self::ilp32(endian)
        }
    }

    /// 16-bit `int` and pointers and 32-bit `long`, aligned to 16 bits, with that byte type.
    pub const fn ip16(endian: Endian, byte: Type) -> Self {
        Self {
            byte,
            pointer: Type::I16,
            max_align: 16 / byte.bits(),
            biggest_align: 16 / byte.bits(),
            int: Type::I16,
            ..Self::ilp32(endian)
        }
    }

    /// The bytes that a load or store of the type touches.
    #[inline]
    pub fn width_of(&self, ty: Type) -> u64 {
        u64::from(self.stored_bits(ty).div_ceil(self.byte.bits()))
    }

    /// The host octets that spell a value of the type in memory.
    #[inline]
    #[doc(hidden)]
    pub fn octets_of(&self, ty: Type) -> usize {
        self.stored_bits(ty) as usize / 8
    }

    #[inline]
    fn stored_bits(&self, ty: Type) -> u32 {
        match ty {
            Type::F80 if self.motorola_f80 => 96,
            _ => ty.bits(),
        }
    }

    /// Whether so many octets are an `f80` with padding after its exponent. No other type has as many.
    #[inline]
    fn is_padded(&self, octets: usize) -> bool {
        octets == 12 && self.motorola_f80
    }

    /// The bytes that an object of the type takes, padding included.
    pub fn size_of(&self, ty: Type) -> u64 {
        self.width_of(ty).next_multiple_of(self.align_of(ty).into())
    }

    /// The alignment of an object of the type.
    #[inline]
    pub fn align_of(&self, ty: Type) -> u32 {
        (self.width_of(ty) as u32)
            .next_power_of_two()
            .min(self.max_align)
    }

    /// The type of a C integer of that rank.
    #[doc(hidden)]
    pub fn int_type(&self, rank: CInt) -> Type {
        match rank {
            CInt::Short => self.short,
            CInt::Int => self.int,
            CInt::Long => self.long,
            CInt::LongLong => self.long_long,
        }
    }

    /// The encoding of a float type, or `None` for any other type.
    #[doc(hidden)]
    pub fn float_format(&self, ty: Type) -> Option<FloatFormat> {
        Some(match ty {
            Type::F32 if self.dec_floats => FloatFormat::DecF,
            Type::F64 if self.dec_floats => FloatFormat::DecD,
            Type::F32 => FloatFormat::Single,
            Type::F64 => FloatFormat::Double,
            Type::F80 if self.motorola_f80 => FloatFormat::Motorola,
            Type::F80 => FloatFormat::Extended,
            Type::F128 => FloatFormat::Quad,
            _ => return None,
        })
    }

    /// The encoding of the nearest value of a float type, for a constant or for data. Gives `None`
    /// for any other type, and where DEC's formats have no such value.
    pub fn float_bits(&self, ty: Type, value: f64) -> Option<u128> {
        let format = self.float_format(ty)?;
        let result = Float::from_bits(FloatFormat::Double, value.to_bits().into()).convert(format);
        let exists = format.is_ieee() || !(result.overflow || result.invalid);
        exists.then(|| result.value.bits())
    }

    /// The number of host octets that spell one of the target's bytes.
    pub fn octets_per_byte(&self) -> usize {
        self.byte.bits() as usize / 8
    }

    /// Appends a value as it lies in memory. A byte of several octets has them in the
    /// target's byte order too.
    pub fn encode(&self, ty: Type, bits: u128, octets: &mut Vec<u8>) {
        let start = octets.len();
        octets.resize(start + self.octets_of(ty), 0);
        self.encode_into(bits, &mut octets[start..]);
    }

    /// Fills at most 16 octets with the low bits of a value, as it lies in memory.
    #[inline]
    pub(crate) fn encode_into(&self, bits: u128, octets: &mut [u8]) {
        let bits = match self.is_padded(octets.len()) {
            true => bits >> 64 << 80 | bits & Type::I64.mask(),
            false => bits,
        };
        let put = |rest: u128, octet: &mut u8| {
            *octet = rest as u8;
            rest >> 8
        };
        match self.endian {
            Endian::Little => octets.iter_mut().fold(bits, put),
            Endian::Big => octets.iter_mut().rev().fold(bits, put),
        };
    }

    /// The value that at most 16 octets spell: the inverse of [`encode`](Self::encode).
    pub fn decode(&self, octets: &[u8]) -> u128 {
        let append = |bits: u128, &octet: &u8| bits << 8 | u128::from(octet);
        let bits = match self.endian {
            Endian::Little => octets.iter().rev().fold(0, append),
            Endian::Big => octets.iter().fold(0, append),
        };
        match self.is_padded(octets.len()) {
            true => bits >> 80 << 64 | bits & Type::I64.mask(),
            false => bits,
        }
    }
}
