//! Signatures, call sites and inline assembly. They stay abstract until legalization, with
//! enough of each aggregate's shape for any calling convention.

use std::sync::Arc;

use crate::{Type, Value};

/// How an integer narrower than a register is widened, where the convention widens it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Extension {
    /// The new bits do not matter.
    None,
    /// As a signed number.
    Sign,
    /// As an unsigned number.
    Zero,
}

/// The distinctions among aggregates that calling conventions draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AggregateKind {
    /// A structure with only numbers in it.
    Struct,
    /// A structure with a pointer, an empty array or an empty union in it, and nothing that makes
    /// it a `Union`.
    Linked,
    /// A union, or a structure that holds one, a vector or a flexible array member.
    Union,
    /// A complex number, whose fields are its two parts.
    Complex,
    /// A vector, whose fields are its elements.
    Vector,
}

/// The shape of a value that lives in memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Aggregate {
    /// What it is.
    pub kind: AggregateKind,
    /// Its size in bytes.
    pub size: u64,
    /// Its alignment in bytes.
    pub align: u32,
    /// The offset and type of each scalar in it, with arrays and nested aggregates flattened.
    /// A bit-field counts as an integer that covers it. May be empty above
    /// [`Aggregate::DETAILED`] bytes.
    pub fields: Vec<(u64, Type)>,
    /// For each array of no elements in it: the offset, the type of a scalar that an element
    /// starts with, and the size of an element.
    pub empty_arrays: Vec<(u64, Type, u64)>,
    /// The greatest alignment of a vector or an `f128` in it, or 0.
    pub vector_align: u32,
    /// None of its bytes holds a value, as it has only unnamed bit-fields.
    pub is_padding: bool,
    /// It is or holds, at any depth, something that no scalar could stand for: a member whose size
    /// is neither a scalar's nor 0, a flexible array member, or a vector of floats.
    pub has_odd_part: bool,
}

impl Aggregate {
    /// No convention looks at the fields of a larger aggregate.
    pub const DETAILED: u64 = 64;

    /// An aggregate of that shape.
    pub fn new(kind: AggregateKind, size: u64, align: u32, fields: Vec<(u64, Type)>) -> Self {
        Self {
            kind,
            size,
            align,
            fields,
            empty_arrays: Vec::new(),
            vector_align: 0,
            is_padding: false,
            has_odd_part: false,
        }
    }
}

/// The type of a parameter or result: a [`Type`], an [`Aggregate`], or an integer that is
/// [`signed`](Self::signed) or [`unsigned`](Self::unsigned).
///
/// An aggregate travels by its address. The call copies an argument, so a parameter is the address
/// of the callee's own copy.
// The variants are hidden in place of `non_exhaustive`: a new one breaks no user, and the compiler
// still finds each match in the back end that must learn of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AbiType {
    /// A value.
    #[doc(hidden)]
    Scalar(Type, Extension),
    /// Memory.
    #[doc(hidden)]
    Aggregate(Arc<Aggregate>),
}

impl AbiType {
    /// An integer that the calling convention may widen with its sign.
    pub fn signed(ty: Type) -> Self {
        AbiType::Scalar(ty, Extension::Sign)
    }

    /// An integer that the calling convention may widen with zeros.
    pub fn unsigned(ty: Type) -> Self {
        AbiType::Scalar(ty, Extension::Zero)
    }
}

impl From<Aggregate> for AbiType {
    fn from(shape: Aggregate) -> Self {
        AbiType::Aggregate(Arc::new(shape))
    }
}

impl From<Type> for AbiType {
    fn from(ty: Type) -> Self {
        AbiType::Scalar(ty, Extension::None)
    }
}

/// The parameters and result of a function or of one call.
///
/// An aggregate result adds a pointer before the arguments and before the entry block's
/// parameters: the place for the result, which nothing else touches during the call. The call
/// and the return then carry no value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Signature {
    /// The parameters. At a call, there is one for each argument, variadic or not.
    pub params: Vec<AbiType>,
    /// The result, if there is one.
    pub result: Option<AbiType>,
    /// For a variadic function, the number of parameters before the `...`. A call without a
    /// prototype counts as variadic, with all its arguments before the `...`.
    pub variadic: Option<u32>,
    /// The call has no prototype, so the function need not be variadic.
    pub unprototyped: bool,
    /// How many leading parameters, each an integer no wider than a pointer, travel in registers
    /// under a convention that leaves this to the program. Other conventions ignore it. Unless it
    /// is 0, the signature is not variadic and its result is no aggregate.
    pub register_params: u8,
    /// The callee removes its arguments from the stack, under a convention that leaves this to
    /// the program. Other conventions ignore it. A variadic function cannot.
    pub callee_pops: bool,
}

impl Signature {
    /// A signature that is not variadic.
    pub fn new(params: Vec<AbiType>, result: Option<AbiType>) -> Self {
        Self {
            params,
            result,
            variadic: None,
            unprototyped: false,
            register_params: 0,
            callee_pops: false,
        }
    }

    /// Whether the function is declared with a `...`. A convention that treats the named parameters
    /// of such a function differently asks this.
    pub fn is_known_variadic(&self) -> bool {
        self.variadic.is_some() && !self.unprototyped
    }

    /// Whether the result is an aggregate.
    #[doc(hidden)]
    pub fn returns_aggregate(&self) -> bool {
        matches!(self.result, Some(AbiType::Aggregate(_)))
    }

    /// The type of the value that a call yields.
    #[doc(hidden)]
    pub fn result_type(&self) -> Type {
        match self.result {
            Some(AbiType::Scalar(ty, _)) => ty,
            _ => Type::Void,
        }
    }

    /// The types of a call's arguments and of the entry block's parameters.
    #[doc(hidden)]
    pub fn value_types(&self, pointer: Type) -> impl Iterator<Item = Type> {
        let params = self.params.iter().map(move |param| match param {
            AbiType::Scalar(ty, _) => *ty,
            AbiType::Aggregate(_) => pointer,
        });
        let place = self.returns_aggregate().then_some(pointer);
        place.into_iter().chain(params)
    }
}

/// The details of one `Call` or `VaArg` node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct CallSite {
    /// How the arguments and the result travel.
    pub signature: Arc<Signature>,
    /// For a `Call`, the callee and then the arguments. For a `VaArg`, the address of the
    /// `va_list` and then, for an aggregate, the place for it.
    pub args: Vec<Value>,
}

impl CallSite {
    /// A call site.
    pub fn new(signature: Arc<Signature>, args: Vec<Value>) -> Self {
        Self { signature, args }
    }
}

/// One operand of inline assembly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AsmOperand {
    /// The constraint in GCC's notation, such as `=&r`, `0` or `{rax}` for a named register.
    /// There is no `+` on a register: that is an output, and a later input with its number.
    /// That of memory may end in `#` and its size.
    pub constraint: String,
    /// The type of the value; for memory, the pointer type.
    pub ty: Type,
    /// The operand is memory, and its argument is the address.
    pub memory: bool,
}

impl AsmOperand {
    /// An operand.
    pub fn new(constraint: String, ty: Type, memory: bool) -> Self {
        Self {
            constraint,
            ty,
            memory,
        }
    }

    /// Whether it yields an `Output` node. Every other operand takes an argument.
    #[doc(hidden)]
    pub fn is_output(&self) -> bool {
        self.constraint.starts_with('=') && !self.memory
    }
}

/// A statement of inline assembly. Start from the default, which is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlineAsm {
    /// The text in GCC's notation, with operands by number and `%%` for a percent sign.
    pub template: String,
    /// The operands, in the order that numbers them. One whose constraint starts with `=`, and
    /// that is not memory, is an output; every other takes an argument.
    pub operands: Vec<AsmOperand>,
    /// The registers that it changes, and `memory` or `cc`.
    pub clobbers: Vec<String>,
    /// The arguments of the operands that take one, in order.
    pub args: Vec<Value>,
}
