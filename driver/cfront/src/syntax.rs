//! What the parser hands to semantic analysis when a construct has no meaning until it is whole:
//! specifiers, declarators, attributes and designators.

use smallvec::SmallVec;

use crate::sema::SavedScope;
use crate::source::Location;
use crate::token::Name;
use crate::tree::{ExprId, LocalId, Visibility};
use crate::types::{Qualifiers, Type};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

/// A keyword that helps to spell a basic type. They sort in their customary order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum TypeWord {
    Complex,
    Signed,
    Unsigned,
    Short,
    Long,
    Void,
    Bool,
    Char,
    Int,
    Int128,
    Float,
    Double,
}

/// Declaration specifiers.
pub(crate) struct Specifiers {
    pub at: Location,
    /// `false` when not a single specifier was written.
    pub present: bool,
    pub storage: Option<Storage>,
    pub thread_local: bool,
    /// `inline` or `_Noreturn` was written.
    pub for_function: bool,
    pub inline: bool,
    pub constexpr: bool,
    /// The type comes from the initializer.
    pub inferred: bool,
    /// Whether a tag or enumerator is declared, so that no declarator need follow.
    pub declares_tag: bool,
    /// Whether the type is a structure or union written out without a tag.
    pub anonymous_record: bool,
    /// No type was written, and `int` is assumed.
    pub implicit_int: bool,
    pub ty: Type,
    /// The typedef that names `ty`, if debuggers are to know.
    pub typedef: Option<crate::tree::TypedefId>,
    /// Computes the run-time lengths in `ty`.
    pub prelude: Option<ExprId>,
    pub alignas: Option<u32>,
    pub attributes: Attributes,
}

/// A type, with the expression that computes its run-time lengths.
#[derive(Clone, Copy)]
pub(crate) struct TypeName {
    pub ty: Type,
    pub prelude: Option<ExprId>,
}

pub(crate) struct Declarator {
    pub name: Option<Name>,
    pub at: Location,
    /// From the name outwards.
    pub derivations: SmallVec<[Derivation; 2]>,
    pub attributes: Attributes,
    pub asm_label: Option<String>,
}

impl Declarator {
    pub fn empty(at: Location) -> Self {
        Self {
            name: None,
            at,
            derivations: SmallVec::new(),
            attributes: Vec::new(),
            asm_label: None,
        }
    }

    /// The parameter list that follows the name.
    pub fn parameters(&self) -> Option<&Parameters> {
        match self.derivations.first() {
            Some(Derivation::Function(parameters)) => Some(parameters),
            _ => None,
        }
    }
}

pub(crate) enum Derivation {
    Pointer(Qualifiers),
    Array(Brackets),
    Function(Box<Parameters>),
}

#[derive(Clone, Copy)]
pub(crate) struct Brackets {
    pub at: Location,
    pub length: Option<ExprId>,
    pub star: bool,
    pub is_static: bool,
    pub qualifiers: Qualifiers,
}

#[derive(Default)]
pub(crate) struct Parameters {
    pub prototyped: bool,
    pub variadic: bool,
    pub declared: Vec<LocalId>,
    /// The identifier list of an old-style definition.
    pub names: Vec<(Name, Location)>,
    /// Computes the run-time lengths in the parameters' types.
    pub prelude: Option<ExprId>,
    /// Where `[*]` was written, which a definition may not have.
    pub star: Option<Location>,
    pub scope: SavedScope,
}

pub(crate) type Attributes = Vec<(Attribute, Location)>;

/// An attribute that has an effect.
#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Attribute {
    Alias(String),
    Aligned(u32),
    AlwaysInline,
    Cleanup(Name),
    Cold,
    Common(bool),
    Constructor(u16),
    Deprecated,
    Destructor(u16),
    GnuInline,
    Handler(burg_ir::Handler),
    MayAlias,
    MaybeUnused,
    Mode(Name),
    MustUse,
    Naked,
    NoInit,
    NoInline,
    NoProfile,
    NoReturn,
    /// Of the flags that it can name, only these change a function's meaning.
    Optimize {
        wrapv: bool,
        lax_aliasing: bool,
    },
    Packed,
    Progmem,
    RegisterParameters(u8),
    Stdcall,
    ReturnsTwice,
    Section(String),
    TransparentUnion,
    Used,
    VectorSize(u64),
    TlsModel(burg_ir::TlsModel),
    Visibility(Visibility),
    Weak,
    WeakRef(Option<String>),
}

/// An argument of an attribute.
#[derive(Clone, Copy)]
pub(crate) enum Argument {
    Word(Name),
    Expr(ExprId),
}

#[derive(Clone, Copy)]
pub(crate) enum Designator {
    Field(Name, Location),
    /// An index, or with a second expression a range.
    Index(ExprId, Option<ExprId>),
}
