//! One argument or result, and the pieces in which it travels.

use burg_ir::{AbiType, Aggregate, DataLayout, Extension, Type};
use smallvec::SmallVec;

use crate::model::Reg;

/// Where a piece travels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// In a register, as a value of that type.
    Register(Reg, Type),
    /// By `Deliver` and `Receive` of that type.
    Implicit(Type),
    /// With all that follows it, at that offset among the arguments on the stack.
    Stack(u64),
}

/// The bytes of an argument from `offset` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub offset: u64,
    pub place: Place,
}

/// An argument or result.
///
/// A convention may first change what travels, with [`extend`](Self::extend) or
/// [`by_reference`](Self::by_reference). Then it places the pieces of that, each named by the
/// offset that it has in memory.
#[derive(Clone, Debug)]
pub struct Argument<'a> {
    layout: &'a DataLayout,
    pub(crate) declared: &'a AbiType,
    scalar: Option<Type>,
    size: u64,
    align: u32,
    variadic: bool,
    pub(crate) indirect: bool,
    pub(crate) extension: Extension,
    pub(crate) pieces: SmallVec<[Piece; 2]>,
    pub(crate) duplicate: Option<Reg>,
    pub(crate) precision: Option<Type>,
}

impl<'a> Argument<'a> {
    pub(crate) fn new(layout: &'a DataLayout, declared: &'a AbiType, variadic: bool) -> Self {
        let (scalar, extension, size, align) = match *declared {
            AbiType::Scalar(ty, how) => (Some(ty), how, layout.size_of(ty), layout.align_of(ty)),
            AbiType::Aggregate(ref shape) => (None, Extension::None, shape.size, shape.align),
        };
        Self {
            layout,
            declared,
            scalar,
            size,
            align,
            variadic,
            indirect: false,
            extension,
            pieces: SmallVec::new(),
            duplicate: None,
            precision: None,
        }
    }

    /// The type of what travels, if it is a scalar.
    pub fn scalar(&self) -> Option<Type> {
        self.scalar
    }

    /// The shape of what travels, if it is an aggregate.
    pub fn aggregate(&self) -> Option<&'a Aggregate> {
        match self.declared {
            AbiType::Aggregate(shape) if !self.indirect => Some(shape),
            _ => None,
        }
    }

    /// The offset and type of each scalar in what travels.
    pub fn fields(&self) -> impl Iterator<Item = (u64, Type)> + Clone + use<'a> {
        let fields = self.aggregate().map_or(&[][..], |shape| &shape.fields);
        (self.scalar.map(|ty| (0, ty)).into_iter()).chain(fields.iter().copied())
    }

    /// The size of what travels, in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The alignment of what travels, in bytes.
    pub fn align(&self) -> u32 {
        self.align
    }

    /// Whether it matches the `...` of a prototype.
    pub fn is_variadic(&self) -> bool {
        self.variadic
    }

    /// Whether what travels is an address: an integer of that width which is neither
    /// [`signed`](AbiType::signed) nor [`unsigned`](AbiType::unsigned), as all of C's are.
    pub fn is_pointer(&self) -> bool {
        self.indirect || *self.declared == self.layout.pointer.into()
    }

    /// Changes the alignment that it has among the arguments.
    pub fn set_align(&mut self, bytes: u32) {
        self.align = bytes;
    }

    fn become_scalar(&mut self, ty: Type) {
        self.scalar = Some(ty);
        self.size = self.layout.size_of(ty);
        self.align = self.layout.align_of(ty);
    }

    /// If it is an integer narrower than `ty`, extends it as its C type says.
    pub fn extend(&mut self, ty: Type) {
        if self.scalar.is_some_and(|own| own.is_int() && own < ty) {
            self.become_scalar(ty);
        }
    }

    /// Makes [`extend`](Self::extend) copy the top bit, even of an unsigned type.
    pub fn treat_as_signed(&mut self) {
        self.extension = Extension::Sign;
    }

    /// What travels is an address: that of a copy of an argument, or of memory for a result.
    /// The address for a result is then placed like an argument.
    pub fn by_reference(&mut self) {
        self.indirect = true;
        self.extension = Extension::None;
        self.become_scalar(self.layout.pointer);
    }

    /// The register holds what a load of type `ty` would read at `offset`. Bytes past the end of
    /// an aggregate are unspecified, and a narrower scalar lies in the low bits.
    pub fn in_register(&mut self, offset: u64, ty: Type, register: Reg) {
        let place = Place::Register(register, ty);
        self.pieces.push(Piece { offset, place });
    }

    /// The side that sends the scalar also puts it whole in this register, which the other side
    /// may ignore.
    pub fn also_in_register(&mut self, register: Reg) {
        self.duplicate = Some(register);
    }

    /// A float result may come back in its register with the precision of this wider type, so the
    /// caller rounds it.
    pub fn may_be_as_precise_as(&mut self, ty: Type) {
        self.precision = Some(ty);
    }

    /// The bytes from `offset` on lie at `position` among the arguments on the stack.
    pub fn on_stack(&mut self, offset: u64, position: u64) {
        let place = Place::Stack(position);
        self.pieces.push(Piece { offset, place });
    }

    /// A piece of a result travels by the description's `Deliver` and `Receive`. Pieces are
    /// received in the order of these calls, and delivered in the reverse.
    pub fn implicitly(&mut self, offset: u64, ty: Type) {
        let place = Place::Implicit(ty);
        self.pieces.push(Piece { offset, place });
    }

    /// The offset, type and register of each piece in a register.
    pub fn registers(&self) -> impl Iterator<Item = (u64, Type, Reg)> {
        self.pieces.iter().filter_map(|piece| match piece.place {
            Place::Register(register, ty) => Some((piece.offset, ty, register)),
            _ => None,
        })
    }

    /// Whether the pieces of a scalar reach its end. An aggregate may end in padding.
    pub(crate) fn is_placed(&self) -> bool {
        let Some(whole) = self.scalar else {
            return true;
        };
        let end = |piece: &Piece| match piece.place {
            Place::Register(_, ty) | Place::Implicit(ty) => piece.offset + self.layout.width_of(ty),
            Place::Stack(_) => self.size,
        };
        (self.pieces.iter()).any(|piece| end(piece) >= self.layout.width_of(whole))
    }

    /// The offset of the piece on the stack, and its position there.
    pub(crate) fn stack_piece(&self) -> Option<(u64, u64)> {
        self.pieces.iter().find_map(|piece| match piece.place {
            Place::Stack(position) => Some((piece.offset, position)),
            _ => None,
        })
    }
}
