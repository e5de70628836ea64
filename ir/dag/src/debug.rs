//! What a debugger needs to know of the source: its types, variables and scopes.
//!
//! None of it changes what a module means, and none of it keeps a symbol or a slot alive. Types are
//! the module's, in [`DebugInfo::types`]. Scopes are a function's own, and each
//! [`Loc`] names the one that its node belongs to.

use crate::id::IdVec;
use crate::{Loc, Slot, Symbol};

/// A position in [`DebugInfo::types`].
pub type TypeIndex = u32;

/// The description of a module's source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DebugInfo {
    /// The main source file.
    pub name: String,
    /// The directory from which relative file names count.
    pub directory: String,
    /// The types, which may refer to each other in any order.
    pub types: Vec<SourceType>,
    /// The variables that belong to no function.
    pub globals: Vec<Variable>,
}

/// How the bits of a basic type are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// As a truth value.
    Boolean,
    /// As a signed integer.
    Signed,
    /// As an unsigned integer.
    Unsigned,
    /// As a signed character.
    SignedChar,
    /// As an unsigned character.
    UnsignedChar,
    /// As a float.
    Float,
    /// As two floats.
    Complex,
    /// As two integers.
    ComplexInt,
}

/// A way to derive a type from one other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modifier {
    /// A pointer to it.
    Pointer,
    /// It, with `const`.
    Const,
    /// It, with `volatile`.
    Volatile,
    /// It, with `restrict`.
    Restrict,
    /// It, with `_Atomic`.
    Atomic,
}

/// A type of the source language. Sizes are in bytes, and an empty name means none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceType {
    /// The type without values.
    Void,
    /// A number, with its type's name and size.
    Basic(String, Encoding, u64),
    /// A pointer or a qualified type.
    Modified(Modifier, TypeIndex),
    /// Another name for a type.
    Typedef(String, TypeIndex),
    /// So many elements. If the count is not known, a [`Role::Count`] may give it.
    Array(TypeIndex, Option<u64>),
    /// A structure, with its tag and its size, which is `None` if the type is incomplete.
    Struct(String, Option<u64>, Vec<Member>),
    /// A union, likewise.
    Union(String, Option<u64>, Vec<Member>),
    /// An enumeration, with its tag, its underlying basic type and its constants.
    Enum(String, TypeIndex, Vec<(String, i128)>),
    /// A function's result, its parameters, and whether more may follow them.
    Function(TypeIndex, Vec<TypeIndex>, bool),
    /// The result of a function that has no prototype.
    OldFunction(TypeIndex),
}

/// A member of a structure or union.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its name, which is empty if its own members count as the container's.
    pub name: String,
    /// Its type.
    pub ty: TypeIndex,
    /// Where it starts: in bytes, or for a bit-field in bits in the order of allocation.
    pub offset: u64,
    /// The width of a bit-field.
    pub width: Option<u32>,
}

impl Member {
    /// A member that is no bit-field.
    pub fn new(name: impl Into<String>, ty: TypeIndex, offset: u64) -> Self {
        Self {
            name: name.into(),
            ty,
            offset,
            width: None,
        }
    }
}

/// The name and type that the source gives to a variable or a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Declaration {
    /// The name.
    pub name: String,
    /// The type.
    pub ty: TypeIndex,
    /// Where it is declared.
    pub loc: Loc,
}

impl Declaration {
    /// A declaration at that file and line.
    pub fn new(name: impl Into<String>, ty: TypeIndex, loc: Loc) -> Self {
        Self {
            name: name.into(),
            ty,
            loc: Loc::new(loc.file, loc.line),
        }
    }
}

/// What a variable is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It is an ordinary one.
    Plain,
    /// It is a parameter.
    Parameter,
    /// It holds the count of this [`SourceType::Array`]. Only a function's first scope has such.
    Count(TypeIndex),
}

/// Where a variable is, for as long as its scope lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// Nowhere that can be told.
    Unknown,
    /// At a symbol.
    Symbol(Symbol),
    /// At the first address in a slot that is a multiple of this power of two.
    Slot(Slot, u32),
    /// At the address that a slot holds.
    Indirect(Slot),
}

impl Place {
    /// The slot that it names.
    #[doc(hidden)]
    pub fn slot(mut self) -> Option<Slot> {
        self.slot_mut().copied()
    }

    /// The slot that it names, to change.
    #[doc(hidden)]
    pub fn slot_mut(&mut self) -> Option<&mut Slot> {
        match self {
            Place::Slot(slot, _) | Place::Indirect(slot) => Some(slot),
            Place::Unknown | Place::Symbol(_) => None,
        }
    }
}

/// A variable of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name and type.
    pub declaration: Declaration,
    /// What it is for.
    pub role: Role,
    /// Where it is.
    pub place: Place,
}

impl Variable {
    /// A variable.
    pub fn new(declaration: Declaration, role: Role, place: Place) -> Self {
        Self {
            declaration,
            role,
            place,
        }
    }
}

/// A part of a function in which some variables are visible. The first is the function itself;
/// another that has a [`function`](Self::function) is an inlined call of that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// Where an inlined call is made. Its [`scope`](Loc::scope) is the one around this scope, and
    /// comes earlier in the list.
    pub loc: Loc,
    /// The function that it is the whole of.
    pub function: Option<Declaration>,
    /// Its variables, with parameters in their order.
    pub variables: Vec<Variable>,
}

impl SourceType {
    /// Calls `visit` with each type that it refers to.
    pub(crate) fn for_each_part(&mut self, mut visit: impl FnMut(&mut TypeIndex)) {
        match self {
            Self::Void | Self::Basic(..) => {}
            Self::Modified(_, ty)
            | Self::Typedef(_, ty)
            | Self::Array(ty, _)
            | Self::Enum(_, ty, _)
            | Self::OldFunction(ty) => visit(ty),
            Self::Struct(_, _, members) | Self::Union(_, _, members) => {
                members.iter_mut().for_each(|member| visit(&mut member.ty));
            }
            Self::Function(result, params, _) => {
                visit(result);
                params.iter_mut().for_each(visit);
            }
        }
    }
}

/// How descriptions change when their module becomes part of another.
pub(crate) struct Move<'a> {
    pub symbols: &'a IdVec<Symbol, Symbol>,
    pub first_file: u32,
    pub first_type: TypeIndex,
}

impl Move<'_> {
    pub fn join(&self, joined: &mut Option<DebugInfo>, mut part: DebugInfo) {
        for ty in &mut part.types {
            ty.for_each_part(|index| *index += self.first_type);
        }
        part.globals.iter_mut().for_each(|it| self.variable(it));
        match joined {
            Some(joined) => {
                joined.types.append(&mut part.types);
                joined.globals.append(&mut part.globals);
            }
            None => *joined = Some(part),
        }
    }

    pub fn scope(&self, scope: &mut Scope) {
        scope.loc.file += self.first_file;
        scope
            .function
            .iter_mut()
            .for_each(|it| self.declaration(it));
        scope.variables.iter_mut().for_each(|it| self.variable(it));
    }

    fn declaration(&self, declaration: &mut Declaration) {
        declaration.ty += self.first_type;
        declaration.loc.file += self.first_file;
    }

    fn variable(&self, variable: &mut Variable) {
        self.declaration(&mut variable.declaration);
        if let Role::Count(array) = &mut variable.role {
            *array += self.first_type;
        }
        if let Place::Symbol(symbol) = &mut variable.place {
            *symbol = self.symbols[*symbol];
        }
    }
}
