//! C's types. A [`Type`] is a four-byte handle: an index into the [`Types`] table with the
//! qualifiers in its low bits. Derived types are interned, so equal handles mean equal types.
//! The converse needs [`Types::compatible`], since an attribute makes a variant of a type.
//!
//! The qualifiers of an array type sit on its elements.

mod compatible;
mod display;
mod model;
mod record;
mod size;

use std::cell::RefCell;
use std::ops::BitOr;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use model::{FloatKind, IntKind, Model};
pub(crate) use record::{BitField, Field, Member, Packing, Record};
pub(crate) use size::wrap_to_width;

use crate::token::Name;
use crate::tree::LocalId;

/// A set of type qualifiers.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub(crate) struct Qualifiers(u32);

impl Qualifiers {
    pub const NONE: Self = Self(0);
    pub const CONST: Self = Self(1);
    pub const VOLATILE: Self = Self(2);
    pub const RESTRICT: Self = Self(4);
    pub const ATOMIC: Self = Self(8);
    /// It lies in code memory.
    pub const FLASH: Self = Self(16);
    const BITS: u32 = 5;

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Qualifiers {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A qualified type.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Type(u32);

impl Type {
    /// The type of what has already been diagnosed. It silences further errors.
    pub const ERROR: Self = Self::at(0);
    pub const VOID: Self = Self::at(1);
    pub const NULLPTR: Self = Self::at(2);
    pub const BOOL: Self = Self::int(IntKind::Bool);
    pub const CHAR: Self = Self::int(IntKind::Char);
    pub const INT: Self = Self::int(IntKind::Int);
    pub const LONG: Self = Self::int(IntKind::Long);
    pub const DOUBLE: Self = Self::float(FloatKind::Double);

    const fn at(index: usize) -> Self {
        Self((index as u32) << Qualifiers::BITS)
    }

    pub const fn int(kind: IntKind) -> Self {
        Self::at(3 + kind as usize)
    }

    pub const fn float(kind: FloatKind) -> Self {
        Self::at(3 + IntKind::ALL.len() + kind as usize)
    }

    fn index(self) -> usize {
        (self.0 >> Qualifiers::BITS) as usize
    }

    pub fn qualifiers(self) -> Qualifiers {
        Qualifiers(self.0 & ((1 << Qualifiers::BITS) - 1))
    }

    pub fn unqualified(self) -> Self {
        Self::at(self.index())
    }

    pub fn without(self, qualifiers: Qualifiers) -> Self {
        Self(self.0 & !qualifiers.0)
    }

    /// Drops every qualifier but `_Atomic`, which names a different type.
    pub fn without_cvr(self) -> Self {
        Self(self.unqualified().0 | self.0 & Qualifiers::ATOMIC.0)
    }

    pub fn is_const(self) -> bool {
        self.qualifiers().contains(Qualifiers::CONST)
    }

    pub fn is_volatile(self) -> bool {
        self.qualifiers().contains(Qualifiers::VOLATILE)
    }

    pub fn is_atomic(self) -> bool {
        self.qualifiers().contains(Qualifiers::ATOMIC)
    }

    pub fn is_error(self) -> bool {
        self.unqualified() == Self::ERROR
    }
}

/// The number of elements of an array type.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Length {
    Unknown,
    Fixed(u64),
    /// Known at run time, when this local holds it.
    Variable(LocalId),
    /// `[*]`.
    Unspecified,
}

/// Names a structure or union.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct RecordId(u32);

/// Names an enumeration.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct EnumId(u32);

/// Names an interned [`Signature`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct SignatureId(u32);

/// What a type is, apart from its qualifiers and attributes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Kind {
    Error,
    Void,
    NullPtr,
    Int(IntKind),
    Float(FloatKind),
    Complex(Type),
    Vector(Type, u32),
    Pointer(Type),
    Array(Type, Length),
    Function(SignatureId),
    Record(RecordId),
    Enum(EnumId),
}

/// A function's result and parameters.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Signature {
    pub result: Type,
    pub parameters: Box<[Type]>,
    pub variadic: bool,
    pub prototyped: bool,
    /// What the attribute `regparm` asks for.
    pub register_parameters: u8,
    /// It has the attribute `stdcall`.
    pub pops_arguments: bool,
}

/// An enumeration. It is complete once it has an underlying type.
pub(crate) struct Enum {
    pub tag: Option<Name>,
    pub underlying: Option<IntKind>,
    pub defined: bool,
    /// Kept only for debuggers.
    pub constants: Vec<(Name, i128)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    kind: Kind,
    /// Set by `aligned` on a typedef, which may also lower the alignment.
    align: Option<u32>,
    may_alias: bool,
    /// The width of the bit-field that a value comes from, where that is more than `int`'s.
    /// As in GCC, arithmetic on such a value keeps only so many bits.
    precision: Option<u8>,
}

/// Every type of a translation unit.
pub(crate) struct Types {
    pub model: Model,
    entries: Vec<Entry>,
    /// For each entry, how many derivations lie between it and a basic or tagged type.
    depths: Vec<u32>,
    interned: FxHashMap<Entry, Type>,
    signatures: Vec<Signature>,
    interned_signatures: FxHashMap<Signature, SignatureId>,
    records: Vec<Record>,
    enums: Vec<Enum>,
    /// What is known of pairs of function types. Typedefs can make one of exponential size, whose
    /// parts must not be visited again and again.
    compatible_functions: RefCell<FxHashSet<(Type, Type)>>,
    composite_functions: FxHashMap<(Type, Type), Type>,
}

impl Types {
    pub fn new(model: Model) -> Self {
        let mut types = Self {
            model,
            entries: Vec::new(),
            depths: Vec::new(),
            interned: FxHashMap::default(),
            signatures: Vec::new(),
            interned_signatures: FxHashMap::default(),
            records: Vec::new(),
            enums: Vec::new(),
            compatible_functions: RefCell::default(),
            composite_functions: FxHashMap::default(),
        };
        // The order is the one that the constants of `Type` rely on.
        let basic = [Kind::Error, Kind::Void, Kind::NullPtr]
            .into_iter()
            .chain(IntKind::ALL.map(Kind::Int))
            .chain(FloatKind::ALL.map(Kind::Float));
        for kind in basic {
            types.intern(kind);
        }
        types
    }

    pub fn intern(&mut self, kind: Kind) -> Type {
        self.intern_entry(Entry {
            kind,
            align: None,
            may_alias: false,
            precision: None,
        })
    }

    fn intern_entry(&mut self, entry: Entry) -> Type {
        if let Some(&ty) = self.interned.get(&entry) {
            return ty;
        }
        let depth = match entry.kind {
            Kind::Pointer(inner) | Kind::Array(inner, _) => self.depth(inner) + 1,
            Kind::Function(id) => {
                let signature = &self.signatures[id.0 as usize];
                let parts = signature.parameters.iter().map(|&ty| self.depth(ty));
                parts.fold(self.depth(signature.result), u32::max) + 1
            }
            _ => 0,
        };
        let ty = Type::at(self.entries.len());
        self.entries.push(entry);
        self.depths.push(depth);
        self.interned.insert(entry, ty);
        ty
    }

    /// How many types there are.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// How deeply the type is derived, which bounds every recursion over it.
    pub fn depth(&self, ty: Type) -> u32 {
        match self.kind(ty) {
            Kind::Record(id) => self.record(id).depth,
            _ => self.depths[ty.index()],
        }
    }

    pub fn kind(&self, ty: Type) -> Kind {
        self.entries[ty.index()].kind
    }

    pub fn pointer_to(&mut self, target: Type) -> Type {
        if target.is_error() {
            return Type::ERROR;
        }
        self.intern(Kind::Pointer(target))
    }

    pub fn array_of(&mut self, element: Type, length: Length) -> Type {
        self.intern(Kind::Array(element, length))
    }

    pub fn function(&mut self, signature: Signature) -> Type {
        let id = match self.interned_signatures.get(&signature) {
            Some(&id) => id,
            None => {
                let id = SignatureId(self.signatures.len() as u32);
                self.signatures.push(signature.clone());
                self.interned_signatures.insert(signature, id);
                id
            }
        };
        self.intern(Kind::Function(id))
    }

    pub fn new_record(&mut self, tag: Option<Name>, is_union: bool) -> Type {
        self.records.push(Record::incomplete(tag, is_union));
        self.intern(Kind::Record(RecordId(self.records.len() as u32 - 1)))
    }

    pub fn new_enum(&mut self, tag: Option<Name>) -> Type {
        self.enums.push(Enum {
            tag,
            underlying: None,
            defined: false,
            constants: Vec::new(),
        });
        self.intern(Kind::Enum(EnumId(self.enums.len() as u32 - 1)))
    }

    pub fn qualified(&mut self, ty: Type, qualifiers: Qualifiers) -> Type {
        match self.kind(ty) {
            _ if qualifiers == Qualifiers::NONE => ty,
            Kind::Array(element, length) => {
                let kind = Kind::Array(self.qualified(element, qualifiers), length);
                self.intern_entry(Entry {
                    kind,
                    ..self.entries[ty.index()]
                })
            }
            Kind::Function(_) | Kind::Error => ty,
            _ => Type(ty.0 | qualifiers.0),
        }
    }

    /// The type without qualifiers, also on the elements of an array.
    pub fn deeply_unqualified(&mut self, ty: Type) -> Type {
        match self.kind(ty) {
            Kind::Array(element, length) => {
                let element = self.deeply_unqualified(element);
                self.array_of(element, length)
            }
            _ => ty.unqualified(),
        }
    }

    pub fn with_alignment(&mut self, ty: Type, align: u32) -> Type {
        let entry = Entry {
            align: Some(align),
            ..self.entries[ty.index()]
        };
        Type(self.intern_entry(entry).0 | ty.qualifiers().0)
    }

    pub fn with_may_alias(&mut self, ty: Type) -> Type {
        let entry = Entry {
            may_alias: true,
            ..self.entries[ty.index()]
        };
        Type(self.intern_entry(entry).0 | ty.qualifiers().0)
    }

    pub fn with_precision(&mut self, kind: IntKind, width: u8) -> Type {
        let is_narrower = u32::from(width) < self.bits(Type::int(kind));
        let plain = self.entries[Type::int(kind).index()];
        self.intern_entry(Entry {
            precision: is_narrower.then_some(width),
            ..plain
        })
    }

    /// The number of bits that count in an integer or pointer.
    pub fn precision(&self, ty: Type) -> u32 {
        self.entries[ty.index()]
            .precision
            .map_or_else(|| self.bits(ty), u32::from)
    }

    pub fn is_narrowed(&self, ty: Type) -> bool {
        self.entries[ty.index()].precision.is_some()
    }

    pub fn may_alias(&self, ty: Type) -> bool {
        self.entries[ty.index()].may_alias || self.as_record(ty).is_some_and(|it| it.may_alias)
    }

    pub fn record(&self, id: RecordId) -> &Record {
        &self.records[id.0 as usize]
    }

    pub fn record_mut(&mut self, id: RecordId) -> &mut Record {
        &mut self.records[id.0 as usize]
    }

    pub fn enumeration(&self, id: EnumId) -> &Enum {
        &self.enums[id.0 as usize]
    }

    pub fn enumeration_mut(&mut self, id: EnumId) -> &mut Enum {
        &mut self.enums[id.0 as usize]
    }

    pub fn as_record(&self, ty: Type) -> Option<&Record> {
        match self.kind(ty) {
            Kind::Record(id) => Some(self.record(id)),
            _ => None,
        }
    }

    pub fn signature(&self, ty: Type) -> Option<&Signature> {
        match self.kind(ty) {
            Kind::Function(id) => Some(&self.signatures[id.0 as usize]),
            _ => None,
        }
    }

    pub fn pointee(&self, ty: Type) -> Option<Type> {
        match self.kind(ty) {
            Kind::Pointer(target) => Some(target),
            _ => None,
        }
    }

    /// The type of the parts of a complex type; any other type is its own.
    pub fn real_part(&self, ty: Type) -> Type {
        match self.kind(ty) {
            Kind::Complex(part) => part,
            _ => ty,
        }
    }

    /// The first type inside `ty` that is not an array.
    pub fn innermost_element(&self, mut ty: Type) -> Type {
        while let Kind::Array(element, _) = self.kind(ty) {
            ty = element;
        }
        ty
    }

    pub fn is_in_flash(&self, ty: Type) -> bool {
        (self.innermost_element(ty).qualifiers()).contains(Qualifiers::FLASH)
    }

    /// The integer type that `ty` is, or that underlies it.
    pub fn int_kind(&self, ty: Type) -> Option<IntKind> {
        match self.kind(ty) {
            Kind::Int(kind) => Some(kind),
            Kind::Enum(id) => Some(self.enumeration(id).underlying.unwrap_or(IntKind::UInt)),
            _ => None,
        }
    }

    pub fn float_kind(&self, ty: Type) -> Option<FloatKind> {
        match self.kind(ty) {
            Kind::Float(kind) => Some(kind),
            _ => None,
        }
    }

    pub fn is_void(&self, ty: Type) -> bool {
        self.kind(ty) == Kind::Void
    }

    pub fn is_bool(&self, ty: Type) -> bool {
        self.int_kind(ty) == Some(IntKind::Bool)
    }

    pub fn is_integer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Int(_) | Kind::Enum(_))
    }

    pub fn is_signed(&self, ty: Type) -> bool {
        self.int_kind(ty)
            .is_some_and(|kind| self.model.is_signed(kind))
    }

    pub fn is_float(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Float(_))
    }

    pub fn is_complex(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Complex(_))
    }

    pub fn is_vector(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Vector(..))
    }

    pub fn is_real(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Int(_) | Kind::Enum(_) | Kind::Float(_))
    }

    pub fn is_arithmetic(&self, ty: Type) -> bool {
        self.is_real(ty) || self.is_complex(ty)
    }

    /// Whether this is a pointer type or `nullptr_t`.
    pub fn is_pointer_like(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Pointer(_) | Kind::NullPtr)
    }

    pub fn is_scalar(&self, ty: Type) -> bool {
        self.is_arithmetic(ty) || self.is_pointer_like(ty)
    }

    pub fn is_array(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Array(..))
    }

    pub fn is_function(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Function(_))
    }

    /// Whether this is a complete object type.
    pub fn is_complete(&self, ty: Type) -> bool {
        match self.kind(ty) {
            Kind::Void | Kind::Function(_) | Kind::Array(_, Length::Unknown) => false,
            Kind::Record(id) => self.record(id).complete,
            Kind::Enum(id) => self.enumeration(id).underlying.is_some(),
            _ => true,
        }
    }

    /// Whether the size is known only at run time.
    pub fn has_variable_size(&self, ty: Type) -> bool {
        match self.kind(ty) {
            Kind::Array(_, Length::Variable(_) | Length::Unspecified) => true,
            Kind::Array(element, _) => self.has_variable_size(element),
            _ => false,
        }
    }

    pub fn is_variably_modified(&self, ty: Type) -> bool {
        match self.kind(ty) {
            Kind::Array(_, Length::Variable(_) | Length::Unspecified) => true,
            Kind::Array(inner, _) | Kind::Pointer(inner) => self.is_variably_modified(inner),
            Kind::Function(id) => self.is_variably_modified(self.signatures[id.0 as usize].result),
            _ => false,
        }
    }
}
