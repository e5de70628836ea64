//! A description as it is written, with every name still a token.

mod cursor;
mod parse;
mod unroll;

use std::ops::RangeInclusive;

use proc_macro2::{Ident, Span, TokenStream};
use syn::LitStr;

pub use parse::parse;

/// The items that concern one machine.
pub struct Description {
    pub name: Ident,
    pub pointer: Option<Ident>,
    /// The most bytes that a line of a template can take.
    pub longest: Option<u32>,
    pub classes: Vec<Class>,
    pub reserved: Vec<RegisterName>,
    pub spellings: Vec<Spelling>,
    pub aliases: Vec<Alias>,
    pub decls: Vec<Decl>,
    /// The names of classes and rules whose items are malformed; using one is no further fault.
    pub broken: Vec<String>,
}

/// A register, or the parts of a pair.
pub struct RegisterName {
    pub parts: Vec<String>,
    pub span: Span,
}

pub struct Class {
    pub name: Ident,
    pub types: Vec<Ident>,
    pub members: Members,
}

pub enum Members {
    Registers(Vec<RegisterName>, Span),
    /// Its values live in the frame, addressed through this rule.
    Memory(Ident),
}

/// `spelling TYPES "format" [register = name, ...]`
pub struct Spelling {
    pub types: Vec<Ident>,
    pub format: LitStr,
    pub names: Vec<(Ident, String)>,
}

/// `rule NAME = A | B`
pub struct Alias {
    pub name: Ident,
    pub alternatives: Vec<Ident>,
}

pub struct Decl {
    pub keyword: Span,
    pub head: Head,
    pub pattern: Pattern,
    pub guard: Option<TokenStream>,
    /// Empty for `=> copy`.
    pub template: Vec<LitStr>,
    pub clauses: Vec<(Span, Clause)>,
}

pub enum Head {
    Rule(Ident),
    /// An `inst` with a destination, or with two.
    Value(Binding, Option<Binding>),
    Statement,
}

/// `name: kind`, or `name: kind + high` for the two halves of a wide integer.
pub struct Binding {
    pub name: Ident,
    pub kind: Ident,
    pub high: Option<Ident>,
}

pub enum Pattern {
    /// An operator, each of its suffixes as a set of types, and its operands.
    Op(Ident, Vec<Vec<Ident>>, Vec<Pattern>),
    Operand(Binding),
    /// The destination again, or the value of a leaf with the range that it must lie in.
    Name(Ident, Option<RangeInclusive<i64>>),
    Integer(i64, Span),
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Pattern::Op(name, ..) | Pattern::Name(name, _) => name.span(),
            Pattern::Operand(binding) => binding.name.span(),
            Pattern::Integer(_, span) => *span,
        }
    }
}

pub enum Clause {
    Cost(TokenStream),
    Clobbers(Vec<RegisterName>),
    Scratch(Binding),
    Early,
    Delay,
    Reach(u32),
    Size(u32),
    Flags(Flags),
    Setup(Vec<LitStr>),
    Entries(LitStr),
    Let(Ident, TokenStream),
    /// `first r -= 1` or `then r += size`
    Step(Ident, Step),
}

/// What a declaration adds to a register, besides what its pattern says.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub amount: i64,
    /// The amount counts in the size of what is loaded.
    pub in_sizes: bool,
    /// The pattern sees the new value.
    pub is_first: bool,
}

/// What an instruction does to the condition codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flags {
    Changes,
    Keeps,
    /// They tell whether the result is zero.
    SetsZero,
    /// They are as after a signed comparison of the result with zero.
    SetsSign,
}
