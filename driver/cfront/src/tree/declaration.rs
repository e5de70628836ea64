//! The objects and functions of the typed tree, and their initializers.

use rustc_hash::FxHashMap;

use super::{ExprId, GlobalId, LabelId, LocalId, StmtId, TypedefId};
use crate::constant::Image;
use crate::source::Location;
use crate::token::Name;
use crate::types::{BitField, Type};

/// One step of an initializer. Steps apply in order, to an object that starts as zeros.
#[derive(Clone, Copy)]
pub(crate) struct Store {
    pub offset: u64,
    pub bits: Option<BitField>,
    /// The subobject's type. A string literal gives only as many elements as fit in it.
    pub ty: Type,
    /// `None` clears the subobject again.
    pub value: Option<ExprId>,
    /// Whether several steps share one evaluation of `value`, as a range designator has it.
    pub shared: bool,
}

/// A name for a type. Types themselves know no such names: each declaration remembers the one
/// among its specifiers.
pub(crate) struct Typedef {
    pub name: Name,
    pub ty: Type,
    pub typedef: Option<TypedefId>,
}

/// What a debugger shows and lowering would not come across.
#[derive(Default)]
pub(crate) struct Outline {
    /// The types that the program, not a system header, declares.
    pub types: Vec<(Type, Option<TypedefId>)>,
    /// The objects of each block that has any.
    pub blocks: FxHashMap<StmtId, Vec<Object>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Object {
    Automatic(LocalId),
    Static(GlobalId),
}

/// An object with automatic storage, or a parameter.
pub(crate) struct Local {
    pub name: Option<Name>,
    pub ty: Type,
    pub typedef: Option<TypedefId>,
    pub at: Location,
    pub align: Option<u32>,
    pub is_register: bool,
    /// It is the operand of a `&`.
    pub is_addressed: bool,
    /// An expression names it, or an attribute says that none need.
    pub is_used: bool,
    /// It has an initializer, or is itself the target of an assignment or of an `asm`.
    pub is_assigned: bool,
    /// The machine register named by an `asm` label, without a prefix.
    pub register: Option<Box<str>>,
    /// The value of a `const` or `constexpr` object, if it is constant.
    pub known: Option<Box<Image>>,
    pub is_constexpr: bool,
}

impl Local {
    pub fn new(name: Option<Name>, ty: Type, at: Location) -> Self {
        Self {
            name,
            ty,
            typedef: None,
            at,
            align: None,
            is_register: false,
            is_addressed: false,
            is_used: false,
            is_assigned: false,
            register: None,
            known: None,
            is_constexpr: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Linkage {
    External,
    Internal,
    /// A static object of a block, or an unnamed one.
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Visibility {
    Default,
    Hidden,
    Protected,
}

impl Visibility {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "default" => Some(Self::Default),
            "hidden" | "internal" => Some(Self::Hidden),
            "protected" => Some(Self::Protected),
            _ => None,
        }
    }
}

/// What attributes say about a symbol.
#[derive(Clone, Default)]
pub(crate) struct Properties {
    pub symbol: Option<Box<str>>,
    pub section: Option<Box<str>>,
    pub alias: Option<Box<str>>,
    pub visibility: Option<Visibility>,
    pub constructor: Option<u16>,
    pub destructor: Option<u16>,
    pub weak: bool,
    pub weak_reference: bool,
    pub used: bool,
    pub common: Option<bool>,
    /// It lies in code memory, although its type does not say so.
    pub progmem: bool,
    pub no_inline: bool,
    pub always_inline: bool,
    pub gnu_inline: bool,
    pub no_profile: bool,
    pub handler: Option<burg_ir::Handler>,
    pub naked: bool,
    pub tls_model: Option<burg_ir::TlsModel>,
    pub no_return: bool,
    pub returns_twice: bool,
    pub cold: bool,
    pub deprecated: bool,
    pub maybe_unused: bool,
    pub must_use: bool,
    pub wrapv: bool,
    pub lax_aliasing: bool,
}

/// A function, or an object with static or thread storage.
pub(crate) struct Global {
    pub name: Option<Name>,
    pub ty: Type,
    pub typedef: Option<TypedefId>,
    pub at: Location,
    pub linkage: Linkage,
    pub align: Option<u32>,
    pub thread_local: bool,
    /// The machine register that it lives in, without a prefix.
    pub register: Option<Box<str>>,
    pub is_constexpr: bool,
    pub is_inline: bool,
    /// Whether some declaration makes this function's body the external definition (C17 6.7.4).
    pub provides_external: bool,
    /// Some declaration said `inline` without `extern`, under the rules of GNU C89.
    pub was_plain_inline: bool,
    /// It has been called without a declaration.
    pub is_implicit: bool,
    /// An expression names it other than to call it.
    pub is_mentioned: bool,
    /// Where an expression first names it.
    pub first_use: Option<Location>,
    pub properties: Properties,
    pub definition: Definition,
}

impl Global {
    pub fn new(name: Option<Name>, ty: Type, at: Location, linkage: Linkage) -> Self {
        Self {
            name,
            ty,
            typedef: None,
            at,
            linkage,
            align: None,
            thread_local: false,
            register: None,
            is_constexpr: false,
            is_inline: false,
            provides_external: false,
            was_plain_inline: false,
            is_implicit: false,
            is_mentioned: false,
            first_use: None,
            properties: Properties::default(),
            definition: Definition::None,
        }
    }
}

pub(crate) enum Definition {
    None,
    Tentative,
    Alias(GlobalId),
    Data(Image),
    Function(Box<Body>),
}

/// A function's definition.
pub(crate) struct Body {
    /// Each parameter, and the type in which it arrives.
    pub parameters: Vec<(LocalId, Type)>,
    pub statement: StmtId,
    /// The labels whose address is taken.
    pub indirect_targets: Vec<LabelId>,
    /// The guard of each `cleanup` attribute.
    pub cleanups: Vec<super::GuardId>,
    pub end: Location,
    /// `FENV_ACCESS` is on in some part of it.
    pub accesses_fenv: bool,
}
