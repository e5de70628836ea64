//! C's basic types, and what the target's [`DataLayout`] makes of them.

use burg_ir::float::Nans;
use burg_ir::{CInt, DataLayout, FloatFormat, Type as Machine};

/// The integer types. Each signed one directly precedes its unsigned twin.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum IntKind {
    Bool,
    Char,
    SChar,
    UChar,
    Short,
    UShort,
    Int,
    UInt,
    Long,
    ULong,
    LongLong,
    ULongLong,
    Int128,
    UInt128,
}

impl IntKind {
    pub const ALL: [Self; 14] = {
        use IntKind::*;
        [
            Bool, Char, SChar, UChar, Short, UShort, Int, UInt, Long, ULong, LongLong, ULongLong,
            Int128, UInt128,
        ]
    };

    /// The integer conversion rank.
    pub fn rank(self) -> usize {
        if self == Self::Char {
            1
        } else {
            self as usize / 2
        }
    }

    pub fn unsigned(self) -> Self {
        if self == Self::Bool {
            self
        } else {
            Self::ALL[self.rank() * 2 + 1]
        }
    }

    pub fn signed(self) -> Self {
        Self::ALL[self.rank() * 2]
    }
}

/// The real floating types, from least to most precise.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) enum FloatKind {
    Float,
    Double,
    LongDouble,
    Float128,
}

impl FloatKind {
    pub const ALL: [Self; 4] = [Self::Float, Self::Double, Self::LongDouble, Self::Float128];
}

/// How the target holds a scalar.
#[derive(Clone, Copy)]
pub(crate) struct Scalar {
    pub machine: Machine,
    pub size: u64,
    pub align: u32,
}

/// The target's data model, in C's terms.
pub(crate) struct Model {
    pub layout: DataLayout,
    pub nans: Nans,
    pub byte_bits: u32,
    pub pointer: Scalar,
    pub ptrdiff: IntKind,
    pub wchar: IntKind,
    ints: [Scalar; IntKind::ALL.len()],
    floats: [Scalar; FloatKind::ALL.len()],
}

impl Model {
    pub fn new(layout: &DataLayout) -> Self {
        let scalar = |machine| Scalar {
            machine,
            size: layout.size_of(machine),
            align: layout.align_of(machine),
        };
        let by_rank = [
            layout.byte,
            layout.byte,
            layout.short,
            layout.int,
            layout.long,
            layout.long_long,
            Machine::I128,
        ];
        let kind = |rank| match rank {
            CInt::Short => IntKind::Short,
            CInt::Int => IntKind::Int,
            CInt::Long => IntKind::Long,
            _ => IntKind::LongLong,
        };
        // Where `__float128` is an extra type, it is aligned to its size whatever the others are.
        let mut quad = scalar(Machine::F128);
        if layout.long_double != Machine::F128 {
            quad.align = quad.size as u32;
        }
        Self {
            layout: layout.clone(),
            nans: Nans::default(),
            byte_bits: layout.byte.bits(),
            pointer: scalar(layout.pointer),
            ptrdiff: kind(layout.size),
            wchar: kind(layout.wchar),
            ints: IntKind::ALL.map(|kind| scalar(by_rank[kind.rank()])),
            floats: [
                scalar(Machine::F32),
                scalar(layout.double),
                scalar(layout.long_double),
                quad,
            ],
        }
    }

    pub fn int(&self, kind: IntKind) -> Scalar {
        self.ints[kind as usize]
    }

    pub fn float(&self, kind: FloatKind) -> Scalar {
        self.floats[kind as usize]
    }

    pub fn format(&self, kind: FloatKind) -> FloatFormat {
        let format = self.layout.float_format(self.float(kind).machine);
        format.expect("the layout gives floating types a floating representation")
    }

    pub fn is_signed(&self, kind: IntKind) -> bool {
        match kind {
            IntKind::Char => self.layout.char_signed,
            _ => kind != kind.unsigned(),
        }
    }

    pub fn has_int128(&self) -> bool {
        self.pointer.machine >= Machine::I64
    }

    /// The signed type of exactly that many bits, preferring `int` as GCC's modes do.
    pub fn int_of_width(&self, bits: u64) -> Option<IntKind> {
        use IntKind::*;
        [Int, SChar, Short, Long, LongLong, Int128]
            .into_iter()
            .filter(|&kind| kind != Int128 || self.has_int128())
            .find(|&kind| u64::from(self.int(kind).machine.bits()) == bits)
    }

    /// The type of `uint_leastN_t`.
    pub fn least_unsigned(&self, bits: u32) -> IntKind {
        use IntKind::*;
        let wide_enough = |&kind: &IntKind| self.int(kind).machine.bits() >= bits;
        [UChar, UShort, UInt, ULong]
            .into_iter()
            .find(wide_enough)
            .unwrap_or(ULongLong)
    }

    /// The size of the largest object. On a 16-bit machine one may fill most of memory.
    pub fn max_object_size(&self) -> u64 {
        match self.pointer.machine.bits() {
            16 => u16::MAX.into(),
            bits => u64::MAX >> (65 - bits),
        }
    }

    /// Whether an object may have more than `PTRDIFF_MAX` bytes.
    pub fn has_huge_objects(&self) -> bool {
        self.max_object_size() >> (self.pointer.machine.bits() - 1) != 0
    }
}
