//! How the target holds each type: its size, its alignment and the range of its values.

use std::ops::Range;

use burg_ir::FloatFormat;

use super::{BitField, Kind, Length, Type, Types};

impl Types {
    /// The size in bytes. It is 0 for incomplete and variable types, and 1 for `void` and
    /// functions, as GNU pointer arithmetic has it.
    pub fn size(&self, ty: Type) -> u64 {
        match self.kind(ty) {
            Kind::Error | Kind::Void | Kind::Function(_) => 1,
            Kind::Int(kind) => self.model.int(kind).size,
            Kind::Enum(_) => self
                .int_kind(ty)
                .map_or(0, |kind| self.model.int(kind).size),
            Kind::Float(kind) => self.model.float(kind).size,
            Kind::Complex(part) => 2 * self.size(part),
            Kind::Vector(element, count) => self.size(element) * u64::from(count),
            Kind::Pointer(_) | Kind::NullPtr => self.model.pointer.size,
            Kind::Array(element, Length::Fixed(count)) => self.size(element).saturating_mul(count),
            Kind::Array(..) => 0,
            Kind::Record(id) => self.record(id).size,
        }
    }

    /// The size in bits of a scalar type.
    pub fn bits(&self, ty: Type) -> u32 {
        (self.size(ty) as u32).saturating_mul(self.model.byte_bits)
    }

    /// The bits of an object that a subobject takes, counted in the order of allocation.
    pub fn bit_range(&self, offset: u64, bits: Option<BitField>, ty: Type) -> Range<u128> {
        let in_bits = |bytes: u64| u128::from(bytes) * u128::from(self.model.byte_bits);
        let start = in_bits(offset) + bits.map_or(0, |bits| bits.lead.into());
        start..start + bits.map_or(in_bits(self.size(ty)), |bits| bits.width.into())
    }

    /// The code units of a string literal, as they lie in memory.
    pub fn encode_string(&self, codes: &[u32], element: Type) -> Vec<u8> {
        let machine = self.machine(element);
        if machine.bits() == 8 {
            return codes.iter().map(|&code| code as u8).collect();
        }
        let mut octets = Vec::with_capacity(codes.len() * machine.bits() as usize / 8);
        for &code in codes {
            self.model.layout.encode(machine, code.into(), &mut octets);
        }
        octets
    }

    /// The IR's type for a real or pointer type.
    pub fn machine(&self, ty: Type) -> burg_ir::Type {
        match (self.kind(ty), self.int_kind(ty)) {
            (_, Some(kind)) => self.model.int(kind).machine,
            (Kind::Float(kind), _) => self.model.float(kind).machine,
            _ => self.model.pointer.machine,
        }
    }

    /// The encoding of a real floating type.
    pub fn format(&self, ty: Type) -> FloatFormat {
        self.model.format(
            self.float_kind(ty)
                .expect("only floating types have a format"),
        )
    }

    pub fn size_type(&self) -> Type {
        Type::int(self.model.ptrdiff.unsigned())
    }

    pub fn ptrdiff_type(&self) -> Type {
        Type::int(self.model.ptrdiff)
    }

    /// The unsigned integer type of the same size, if there is one.
    pub fn same_sized_integer(&self, ty: Type) -> Option<Type> {
        let bits = self.size(ty).checked_mul(self.model.byte_bits.into())?;
        self.model
            .int_of_width(bits)
            .map(|kind| Type::int(kind.unsigned()))
    }

    /// The alignment in bytes.
    pub fn align(&self, ty: Type) -> u32 {
        let entry = &self.entries[ty.index()];
        let align = entry.align.unwrap_or_else(|| match entry.kind {
            Kind::Error | Kind::Void | Kind::Function(_) => 1,
            Kind::Int(kind) => self.model.int(kind).align,
            Kind::Enum(_) => self
                .int_kind(ty)
                .map_or(1, |kind| self.model.int(kind).align),
            Kind::Float(kind) => self.model.float(kind).align,
            Kind::Complex(inner) | Kind::Array(inner, _) => self.align(inner),
            Kind::Vector(element, _) => match self.same_sized_integer(ty) {
                // An ABI that aligns its integers less than it could does the same to these.
                Some(integer)
                    if self.is_integer(element)
                        && self.model.layout.max_align < self.model.layout.biggest_align =>
                {
                    self.align(integer)
                }
                _ => self.size(ty).min(1 << 28) as u32,
            },
            Kind::Pointer(_) | Kind::NullPtr => self.model.pointer.align,
            Kind::Record(id) => self.record(id).align,
        });
        // An atomic of the size of one of GCC's integers is aligned as that could ever need.
        match ty.is_atomic().then(|| self.size(ty)) {
            Some(size @ (2 | 4 | 8 | 16)) => {
                align.max(self.model.layout.biggest_align.min(size as u32))
            }
            _ => align,
        }
    }

    /// The alignment that a variable of the type and size gets if it asks for none. Some ABIs
    /// promise that a large array is aligned for any use.
    pub fn variable_align(&self, ty: Type, size: u64) -> u32 {
        let biggest = self.model.layout.biggest_align;
        match self.is_array(ty) && size >= biggest.into() {
            true => self.align(ty).max(biggest),
            false => self.align(ty),
        }
    }

    /// Whether the type is or holds a vector that may not travel as it does in GCC's calls: one of
    /// a single float, or of less than 32 bits.
    pub fn has_odd_vector(&self, ty: Type) -> bool {
        match self.kind(self.innermost_element(ty)) {
            Kind::Vector(element, count) => {
                count == 1 && self.is_float(element) || count < 32 / self.bits(element)
            }
            Kind::Record(id) => self.record(id).has_odd_vector,
            _ => false,
        }
    }

    /// Reduces `value` to the range of the integer or pointer type `ty`.
    ///
    /// Constants are held in this form. A 128-bit unsigned one keeps its bits and may look negative.
    pub fn wrap(&self, value: i128, ty: Type) -> i128 {
        wrap_to_width(value, self.precision(ty), self.is_signed(ty))
    }
}

/// Keeps the low `width` bits of `value` and extends them.
pub(crate) fn wrap_to_width(value: i128, width: u32, signed: bool) -> i128 {
    let spare = 128 - width.clamp(1, 128);
    if signed {
        value << spare >> spare
    } else {
        ((value as u128) << spare >> spare) as i128
    }
}
